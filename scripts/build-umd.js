'use strict';
// The builds for script tags and AMD. TypeScript lowers each file to ES5, which esbuild cannot; esbuild joins them.
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const ts = require('typescript');

const compilerOptions = {
  target: ts.ScriptTarget.ES5,
  module: ts.ModuleKind.ES2020,
  ignoreDeprecations: '6.0',
  removeComments: true,
};

const lower = (source, fileName) => ts.transpileModule(source, { fileName, compilerOptions }).outputText;

const toEs5 = {
  name: 'to-es5',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path: file }) => ({
      contents: lower(fs.readFileSync(file, 'utf8'), file),
    }));
  },
};

/** `publish` comes from outside, for the library has a `define` of its own. */
const banner = { js: "(function (publish) { 'use strict';" };
const footer = {
  js: `})(function (all) {
if (typeof module === 'object' && module && module.exports) module.exports = all;
else if (typeof define === 'function' && define.amd) define([], function () { return all; });
else (typeof globalThis === 'object' ? globalThis : typeof self === 'object' ? self : this).async = all; });`,
};
const MICROTASK =
  "var queueMicrotask = (typeof globalThis === 'object' && globalThis.queueMicrotask) || function (task) { setTimeout(task); };";

async function buildUmd({ folder }, root) {
  const contents =
    "import all from './index.js'; publish(Object.defineProperty(all, 'default', { value: all }));";
  // An older major's builds are shipped only in the package that has it at the root.
  const place = path.join(root, folder ? 'dist/umd' : 'dist', folder);
  const shared = { target: 'es5', logLevel: 'error' };
  await esbuild.build({
    ...shared,
    stdin: { contents, resolveDir: path.join(root, 'lib', folder), sourcefile: 'umd.js' },
    outfile: path.join(place, 'async.js'),
    bundle: true,
    format: 'esm',
    banner: { js: `${banner.js}\n${MICROTASK}` },
    footer,
    plugins: [toEs5],
  });
  await esbuild.build({
    ...shared,
    entryPoints: [path.join(place, 'async.js')],
    outfile: path.join(place, 'async.min.js'),
    tsconfigRaw: {},
    minify: true,
    sourcemap: true,
    sourcesContent: false,
  });
}

module.exports = { banner, footer, buildUmd, lower, toEs5 };
