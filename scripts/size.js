'use strict';
// Bundles single imports as an application would, and fails if one is larger than async's own.
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const esbuild = require('esbuild');

const MEASURED = ['mapLimit', 'queue'];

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
  for (const name of MEASURED) {
    const [ours, theirs] = ['async-classic', 'async3'].map((from) => gzippedSize(name, from));
    console.log(`${name}: ${ours} bytes gzipped (async 3: ${theirs})`);
    if (ours > theirs) process.exitCode = 1;
  }
}

module.exports = { gzippedSize };
