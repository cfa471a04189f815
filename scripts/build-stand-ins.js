'use strict';
// The files of a stand-in for each major, which the command fills in with the quirks of one release. Each build is
// whole by itself, and has the place that it has in async.
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { version: builtBy } = require('../package.json');
const { banner, footer, lower, toEs5 } = require('./build-umd');
const { exactParts } = require('./exact-parts');
const { pureExports } = require('./pure-exports');

/** A free variable, which therefore survives minifying. */
const QUIRKS = 'ASYNC_CLASSIC_QUIRKS';
const NOTICE = '/*! A stand-in for async, from async-classic (MIT licence) */';

async function bundled(contents, resolveDir, options) {
  const { outputFiles } = await esbuild.build({
    stdin: { contents, resolveDir, sourcefile: 'stand-in.js' },
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    ...options,
  });
  return outputFiles[0].text;
}

/** For `require`, AMD and a script tag, in ES5. */
function universal(major, folder, minify) {
  const shaped =
    major > 1 ? "Object.defineProperty(assign({ default: all }, all), '__esModule', { value: true })" : 'all';
  // The library that the entry makes for itself would cost time at every load.
  const withoutDefault = {
    name: 'without-default',
    setup: (build) =>
      build.onLoad({ filter: /exact[\\/]v\d[\\/]index\.ts$/ }, async ({ path: file }) => {
        const source = fs.readFileSync(file, 'utf8').replace(/^export default .*$/m, '');
        return { contents: lower(source, file) };
      }),
  };
  return bundled(
    `import { assign } from '../../../core/platform/built-ins.js'; import { forRelease } from './index.js'; var all = forRelease(${QUIRKS}); publish(${shaped});`,
    folder,
    {
      target: 'es5',
      plugins: [withoutDefault, toEs5],
      banner: { js: `${NOTICE}\n${banner.js}` },
      footer,
      minify,
    },
  );
}

/** Each export is a call without side effects, so that a bundler keeps only the parts that are used. */
function shakeable(folder, library) {
  const parts = exactParts(library, QUIRKS);
  const names = Object.keys(library).filter((name) => name !== 'default');
  const contents = [
    "import * as parts from './parts.js';",
    "import * as families from '../../v2/families.js';",
    'const pick = (part, name) => part[name];',
    ...parts.flatMap(({ name: part, code, exports }) => [
      `const ${part} = /* @__PURE__ */ ${code};`,
      ...exports.map(([name, own]) => `const $${name} = /* @__PURE__ */ pick(${part}, '${own}');`),
    ]),
    `export { ${names.map((name) => `$${name} as ${name}`)} };`,
    `export default { ${names.map((name) => `${name}: $${name}`)} };`,
  ];
  return bundled(contents.join('\n'), folder, {
    target: 'es2018',
    plugins: [pureExports],
    banner: { js: NOTICE },
  });
}

async function filesOf(major, root) {
  const folder = path.join(root, `lib/compat/exact/v${major}`);
  const library = require(path.join(root, `dist/exact/v${major}/index.js`));
  const names = Object.keys(library).filter((name) => name !== 'default');
  const named = `// For Node to see what \`import\` can name.\n0 && (module.exports = { ${names.map((name) => `${name}: async`).join(', ')} });\n`;
  const whole = (await universal(major, folder, false)) + named;
  if (major === 0) return { 'lib/async.js': whole };
  const inDist = { 'dist/async.js': whole, 'dist/async.min.js': await universal(major, folder, true) };
  if (major === 1) return { 'lib/async.js': whole, ...inDist };
  return {
    ...inDist,
    ...(major === 3 && { 'dist/async.mjs': await shakeable(folder, library) }),
    'index.js': "module.exports = require('./dist/async.js');\n",
    ...Object.fromEntries(
      names.map((name) => [`${name}.js`, `module.exports = require('./dist/async.js').${name};\n`]),
    ),
  };
}

async function buildStandIns(root) {
  for (const major of [0, 1, 2, 3]) {
    const files = await filesOf(major, root);
    const manifest = {
      main: major > 1 ? 'dist/async.js' : 'lib/async.js',
      ...(major > 2 && { module: 'dist/async.mjs' }),
    };
    fs.writeFileSync(
      path.join(root, `dist-cli/stand-in-v${major}.json`),
      JSON.stringify({ builtBy, manifest, files }),
    );
  }
}

module.exports = { buildStandIns, QUIRKS };
