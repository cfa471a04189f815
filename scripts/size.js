'use strict';
// Bundles single imports as an application would, and prints their sizes beside those of async's own.
// Ours are larger, for they hold the options too. The ceilings keep that from growing unseen.
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const esbuild = require('esbuild');

const CEILINGS = { mapLimit: 6450, queue: 12300 };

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
  for (const [name, ceiling] of Object.entries(CEILINGS)) {
    const [ours, theirs] = ['async-classic', 'async3'].map((from) => gzippedSize(name, from));
    console.log(`${name}: ${ours} bytes gzipped, of ${ceiling} (async 3: ${theirs})`);
    if (ours > ceiling) process.exitCode = 1;
  }
}

module.exports = { gzippedSize };
