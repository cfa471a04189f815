'use strict';
// Where each major lives in the built package, and the package.json fields that lead there.

/** `folder` is the major's place under lib/ and dist/. */
const MAJORS = [
  { major: 3, name: 'async-classic', folder: '' },
  { major: 2, name: 'async-classic-v2', folder: 'v2/' },
  { major: 1, name: 'async-classic-v1', folder: 'v1/' },
];

const ADD_ONS = ['fp', 'sequence', 'durable'];
const PRELOADS = ['register', 'debug'];

/**
 * In Node, `import` gets a thin wrapper around the CommonJS build, so a program holds one copy however it loads us.
 * Bundlers and browsers get ES modules, which they can shake.
 */
function entry(folder, { bundled = true } = {}) {
  const wrapper = `./dist/${folder}index.mjs`;
  const modules = `./dist/esm/${folder}index.js`;
  return {
    import: {
      types: `./dist/${folder}index.d.mts`,
      ...(bundled ? { module: modules, node: wrapper, default: modules } : { default: wrapper }),
    },
    require: { types: `./dist/${folder}index.d.ts`, default: `./dist/${folder}index.js` },
  };
}

function functions(prefix, major) {
  const file = `./dist/functions/v${major}/*`;
  const target = {
    import: { types: `${file}.d.mts`, default: `${file}.mjs` },
    require: { types: `${file}.d.ts`, default: `${file}.js` },
  };
  return { [`${prefix}*`]: target, [`${prefix}*.js`]: target };
}

/** The fields of the package that serves `major` at its root. */
function manifestFor({ major, folder }) {
  const root = entry(folder);
  const subpaths = ['v2', 'v1', ...ADD_ONS, ...PRELOADS];
  return {
    main: `./dist/${folder}index.js`,
    // Only bundlers too old to read `exports` look here.
    browser: { [`./dist/${folder}index.js`]: './dist/async.js' },
    types: `./dist/${folder}index.d.ts`,
    exports: {
      '.': root,
      './v2': entry('v2/'),
      './v1': entry('v1/'),
      ...Object.fromEntries(
        ADD_ONS.map((name) => [`./${name}`, entry(`${name}/`, { bundled: name !== 'durable' })]),
      ),
      ...Object.fromEntries(PRELOADS.map((name) => [`./${name}`, `./dist/${name}/index.js`])),
      './package.json': './package.json',
      ...Object.fromEntries(
        ['index', 'index.js', 'lib/async', 'lib/async.js', 'dist/async.mjs'].map((path) => [
          `./${path}`,
          root,
        ]),
      ),
      ...Object.fromEntries(
        ['async', 'async.js', 'async.min', 'async.min.js'].map((path) => [
          `./dist/${path}`,
          `./dist/${path.replace(/\.js$/, '')}.js`,
        ]),
      ),
      ...functions('./v2/', 2),
      ...functions('./v1/', 1),
      ...functions('./', major),
    },
    // The one-function modules import these, and so get what a direct import would.
    imports: Object.fromEntries(MAJORS.map((each) => [`#v${each.major}`, entry(each.folder).import])),
    typesVersions: {
      '*': {
        ...Object.fromEntries(subpaths.map((name) => [name, [`./dist/${name}/index.d.ts`]])),
        'v2/*': ['./dist/functions/v2/*'],
        'v1/*': ['./dist/functions/v1/*'],
        'dist/*': ['./dist/*'],
        '*': [`./dist/functions/v${major}/*`, '*'],
      },
    },
  };
}

module.exports = { MAJORS, ADD_ONS, PRELOADS, manifestFor };
