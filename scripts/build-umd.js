'use strict';
// The builds for script tags and AMD. TypeScript lowers each file to ES5, which esbuild cannot; esbuild joins them.
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const ts = require('typescript');
const { write } = require('./dist');
const { ADAPTERS, sourceOf } = require('./layout');
const { markPure } = require('./pure-exports');

const compilerOptions = {
  target: ts.ScriptTarget.ES5,
  module: ts.ModuleKind.ES2020,
  ignoreDeprecations: '6.0',
};

const lowered = new Map();

function lower(source, fileName) {
  if (!lowered.has(source)) {
    const { outputText } = ts.transpileModule(source, { fileName, compilerOptions });
    lowered.set(source, outputText.replaceAll('/** @class */', '/* @__PURE__ */'));
  }
  return lowered.get(source);
}

const toEs5 = {
  name: 'to-es5',
  setup(build) {
    build.onResolve({ filter: /built-ins\.js$/ }, ({ path: file, resolveDir }) => ({
      path: path.join(resolveDir, file.replace(/js$/, 'es5.ts')),
    }));
    build.onLoad({ filter: /\.ts$/ }, ({ path: file }) => ({
      contents: lower(markPure(file), file),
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

async function buildUmd({ major, folder }, root) {
  const contents =
    "import all from './index.js'; publish(Object.defineProperty(all, 'default', { value: all }));";
  // An older major's builds are shipped only in the package that has it at the root.
  const place = path.join(root, folder ? 'dist/umd' : 'dist', folder);
  const shared = { target: 'es5', logLevel: 'error' };
  await esbuild.build({
    ...shared,
    stdin: { contents, resolveDir: path.join(root, 'lib', sourceOf(folder)), sourcefile: 'umd.js' },
    outfile: path.join(place, 'async.js'),
    bundle: true,
    format: 'esm',
    banner,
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
  const minified = fs
    .readFileSync(path.join(place, 'async.min.js'), 'utf8')
    .replace(/\/\/# sourceMappingURL.*\n/, '');
  write(`es5/v${major}.js`, folder ? minified : "module.exports = require('../async.js');");
}

/** Each adapter by itself, for a library that is bundled for ES5. */
async function buildAdapters(root) {
  const forms = { js: (name) => `module.exports = ${name};`, mjs: (name) => `export default ${name};` };
  for (const [name, file] of Object.entries(ADAPTERS)) {
    for (const [extension, exporting] of Object.entries(forms)) {
      const { outputFiles } = await esbuild.build({
        stdin: {
          contents: `import { ${name} } from './${file}.js'; ADAPTER(${name});`,
          resolveDir: path.join(root, 'lib/adapters'),
        },
        target: 'es5',
        logLevel: 'error',
        bundle: true,
        minify: true,
        format: 'esm',
        write: false,
        plugins: [toEs5],
      });
      const text = outputFiles[0].text.replace(
        /ADAPTER\(([\w$]+)\);\n$/,
        (_, local) => `${exporting(local)}\n`,
      );
      fs.writeFileSync(
        path.join(root, `dist/es5/${name}.${extension}`),
        `${extension === 'js' ? '"use strict";' : ''}${text}`,
      );
    }
  }
}

module.exports = { banner, footer, buildAdapters, buildUmd, lower, toEs5 };
