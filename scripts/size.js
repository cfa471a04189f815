'use strict';
// Bundles single imports as an application would, and fails if one is over its budget.
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const esbuild = require('esbuild');

const BUDGETS = { mapLimit: 2500, queue: 3500 };

function gzippedSize(name, from) {
  const { outputFiles } = esbuild.buildSync({
    stdin: { contents: `export { ${name} } from '${from}';`, resolveDir: path.join(__dirname, '..') },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

if (require.main === module) {
  for (const [name, budget] of Object.entries(BUDGETS)) {
    const size = gzippedSize(name, 'async-classic');
    console.log(`${name}: ${size} bytes gzipped, of ${budget} (async 3: ${gzippedSize(name, 'async3')})`);
    if (size > budget) process.exitCode = 1;
  }
}

module.exports = { gzippedSize };
