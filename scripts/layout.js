'use strict';
// Where each entry lives in the built package, and the package.json fields that lead there.

/** `folder` is the major's place under lib/ and dist/, and `name` that of the package with it at the root. */
const MAJORS = [
  { major: 3, name: 'async-classic', folder: '' },
  { major: 2, name: 'async-classic-v2', folder: 'v2/' },
  { major: 1, name: 'async-classic-v1', folder: 'v1/' },
  { major: 0, name: 'async-classic-v0', folder: 'v0/' },
];

/** The exact entries, each with the release that it follows. Only async 2 and 3 have a path for each function. */
const EXACT = ['3.2.6', '2.6.4', '1.5.2', '0.9.2'].map((version) => {
  const major = parseInt(version, 10);
  return { major, version, folder: `exact/v${major}/`, hasFunctionPaths: major >= 2 };
});

/** The releases before 1.1 that differ from 0.9.2. Each has an entry in both flavours, such as `exact/v0.2`. */
const EARLY_RELEASES = ['0.1', '0.2', '0.3', '1.0'];

/** Each adapter with its file. Outside Node, its path leads to an ES5 build of that adapter alone. */
const ADAPTERS = {
  nodeify: 'nodeify',
  nodeifyVoid: 'nodeify',
  nodeifyAll: 'nodeify-all',
  awaitify: 'awaitify',
  cbToPromise: 'cb-to-promise',
  cbToPromiseAll: 'cb-to-promise-all',
  asyncify: 'asyncify',
};

const ADD_ONS = ['fp', 'sequence', 'durable'];
const TEST_RUNNERS = ['jest', 'vitest'];
const PRELOADS = ['register', 'debug', 'exact/register'];

/** The folder under lib/ with the source of an entry, such as `compat/v2/` for `v2/`. */
function sourceOf(folder) {
  if (folder.startsWith('exact/register')) return folder.replace('exact/', 'preload/exact-');
  if (/^(v\d|exact)\b/.test(folder)) return `compat/${folder}`;
  const [name] = folder.split('/');
  if (ADD_ONS.includes(name)) return `addons/${folder}`;
  return [...PRELOADS, ...TEST_RUNNERS].includes(name) ? `preload/${folder}` : folder;
}

/**
 * In Node, `import` gets a thin wrapper around the CommonJS build, so a program holds one copy however it loads us.
 * Bundlers and browsers get ES modules, which they can shake.
 */
function entry(folder, { bundled = true, file = 'index' } = {}) {
  const wrapper = `./dist/${folder}${file}.mjs`;
  const modules = `./dist/esm/${folder}index.js`;
  return {
    import: {
      types: `./dist/${folder}index.d.mts`,
      ...(bundled ? { module: modules, node: wrapper, default: modules } : { default: wrapper }),
    },
    require: { types: `./dist/${folder}index.d.ts`, default: `./dist/${folder}${file}.js` },
  };
}

/** The two flavours of async 2 have the same types. */
const typesFolderOf = (place) => (place === 'exact/v2/' ? 'v2/' : place);

/**
 * The conditions for one function, or with `*` for all. Node takes `commonJs` for `import` too, which gives its value
 * as the default. For async 3, a browser's bundler gets a `.cjs` file that leads to modules which it can shake.
 */
function oneFunction(place, name, commonJs) {
  const file = `./dist/functions/${place}${name}`;
  const shakeable = place.endsWith('v3/') && { module: { browser: `${file}.cjs` } };
  return {
    types: `./dist/functions/${typesFolderOf(place)}${name}.d.ts`,
    ...(!place.startsWith('exact/') && {
      import: { module: `${file}.mjs`, node: commonJs, default: `${file}.mjs` },
    }),
    ...shakeable,
    default: commonJs,
  };
}

/** In a package that `npm run pack` makes, the CommonJS files lie at their public paths, for tools that do not read `exports`. */
function functions(prefix, place, isPacked) {
  const target = oneFunction(place, '*', isPacked ? `./${prefix}*.js` : `./dist/functions/${place}*.js`);
  return [
    [`./${prefix}*`, target],
    [`./${prefix}*.js`, target],
  ];
}

function adapter(name) {
  const [file, es5] = [`./dist/functions/v3/${name}`, `./dist/es5/${name}`];
  const target = { types: `${file}.d.ts`, node: `${file}.js`, import: `${es5}.mjs`, default: `${es5}.js` };
  return [name, `${name}.js`].map((path) => [`./${path}`, target]);
}

const older = MAJORS.filter(({ folder }) => folder);
const withPaths = [...older, ...EXACT.filter(({ hasFunctionPaths }) => hasFunctionPaths)];
const subpathOf = (folder) => folder.slice(0, -1);

/** Every subpath that is one entry, with its conditions. */
const ENTRIES = [
  ...older.map(({ folder }) => [subpathOf(folder), entry(folder)]),
  ...EXACT.map(({ folder }) => [subpathOf(folder), entry(folder, { bundled: false })]),
  ...['', 'exact/'].flatMap((flavour) =>
    EARLY_RELEASES.map((file) => [`${flavour}v${file}`, entry(`${flavour}v0/`, { bundled: false, file })]),
  ),
  ...ADD_ONS.map((name) => [name, entry(`${name}/`, { bundled: name !== 'durable' })]),
  ...TEST_RUNNERS.map((name) => [name, entry(`${name}/`, { bundled: false })]),
];

/** The fields of the package that serves `major` at its root. */
function manifestFor({ major, folder }, isPacked = false) {
  const root = entry(folder);
  return {
    main: `./dist/${folder}main.js`,
    // Only bundlers too old to read `exports` look here.
    browser: Object.fromEntries(
      MAJORS.map((each) => [`./dist/${each.folder}main.js`, `./dist/es5/v${each.major}.js`]),
    ),
    types: `./dist/${folder}index.d.ts`,
    exports: Object.fromEntries([
      ['.', root],
      ...ENTRIES.map(([subpath, conditions]) => [`./${subpath}`, conditions]),
      ...PRELOADS.map((name) => [`./${name}`, `./dist/${name}/index.js`]),
      ['./package.json', './package.json'],
      ...EXACT.map((exact) => [`./${exact.folder}package.json`, `./dist/${exact.folder}manifest.json`]),
      ...['index', 'index.js', 'lib/async', 'lib/async.js', 'dist/async.mjs'].map((path) => [
        `./${path}`,
        root,
      ]),
      ...['async', 'async.js', 'async.min', 'async.min.js'].map((path) => [
        `./dist/${path}`,
        { types: `./dist/${folder}index.d.ts`, default: `./dist/${path.replace(/\.js$/, '')}.js` },
      ]),
      ...withPaths.flatMap((each) => functions(each.folder, each.folder, isPacked)),
      ...(folder ? [] : Object.keys(ADAPTERS).flatMap(adapter)),
      ...functions('', `v${major}/`, isPacked),
    ]),
    // The one-function modules import these, and so get what a direct import would.
    imports: Object.fromEntries(MAJORS.map((each) => [`#v${each.major}`, entry(each.folder).import])),
    typesVersions: {
      '*': Object.fromEntries([
        ...ENTRIES.map(([subpath, conditions]) => [subpath, [conditions.require.types]]),
        ...PRELOADS.map((name) => [name, [`./dist/${name}/index.d.ts`]]),
        ...withPaths.map((each) => [`${each.folder}*`, [`./dist/functions/${typesFolderOf(each.folder)}*`]]),
        ...['dist/async', 'dist/async.js', 'dist/async.min', 'dist/async.min.js'].map((path) => [
          path,
          [`./dist/${folder}index.d.ts`],
        ]),
        ['dist/*', ['./dist/*']],
        ['*', [`./dist/functions/v${major}/*`, '*']],
      ]),
    },
  };
}

module.exports = {
  ADAPTERS,
  MAJORS,
  EXACT,
  EARLY_RELEASES,
  ENTRIES,
  ADD_ONS,
  TEST_RUNNERS,
  PRELOADS,
  manifestFor,
  sourceOf,
  typesFolderOf,
};
