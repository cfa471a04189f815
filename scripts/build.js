'use strict';
// Builds dist/ from lib/: CommonJS bundles, ES modules, declarations, one file for each function, and the UMD builds.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { MAJORS, EXACT, EARLY_RELEASES, ADD_ONS, TEST_RUNNERS, PRELOADS, sourceOf } = require('./layout');
const { pureExports } = require('./pure-exports');
const { buildAdapters, buildUmd } = require('./build-umd');
const { buildExactParts, buildFunctions } = require('./build-functions');
const { dist, root, write } = require('./dist');
const { buildStandIns } = require('./build-stand-ins');
const { hashInputs, isBuiltFrom, recordBuild } = require('./inputs');

const { RELEASES, libraryFile, majorOf, quirksOf } = require('tsx/cjs/api').require(
  '../lib/compat/releases.ts',
  __filename,
);

const shared = {
  absWorkingDir: root,
  // Old programs run on old versions of Node.
  target: ['es2017', 'node8'],
  plugins: [pureExports],
  logLevel: 'warning',
};

async function exportsOf(folder) {
  const entryPoints = [`lib/${sourceOf(folder)}index.ts`];
  const { metafile } = await bundle({
    entryPoints,
    format: 'esm',
    write: false,
    metafile: true,
  });
  return Object.values(metafile.outputs)[0].exports.filter((name) => name !== 'default');
}

const hidden = (key, value) => `Object.defineProperty(module.exports, ${key}, { value: ${value} });`;
const RELEASE = "Symbol.for('async-classic.release')";

/** What `require` gives: a plain object, which a test can stub, with the shape that async's has. */
async function commonJsEntry(folder) {
  const isExact = folder.startsWith('exact/');
  const library = isExact ? './index.js' : './default.js';
  const marked = hidden("'__esModule'", true);
  if (/v\d\/$/.test(folder)) {
    // Before async 2, a library defers through the very object that programs hold.
    const shaped = /v[01]\/$/.test(folder)
      ? `module.exports = all; ${isExact ? '' : hidden("'default'", 'all')}`
      : `module.exports = { ...all, default: all }; ${marked}`;
    return `import all, { forRelease } from '${library}'; ${shaped} ${hidden(RELEASE, 'forRelease')}`;
  }
  // Listed by name, for a namespace import would define a getter for each at every start.
  const names = await exportsOf(folder);
  return `import { ${names} } from './${folder ? 'index' : 'api'}.js'; const library = { ${names} };
    module.exports = { ${names}, default: library }; ${marked}`;
}

function bundle(options) {
  return esbuild.build({
    ...shared,
    bundle: true,
    platform: 'node',
    packages: 'external',
    ...options,
  });
}

/** Each name is that of a file under dist/. */
const bundleFiles = (names) =>
  bundle({ entryPoints: names.map((out) => ({ in: `lib/${sourceOf(out)}.ts`, out })), outdir: dist() });

/** Writes the ES module around a built file, and gives the names that it exports. */
function wrapAsModule(folder, file, names = namesIn(`${folder}${file}.js`)) {
  write(
    `${folder}${file}.mjs`,
    `import library from './${file}.js';\nexport const { ${names.join(', ')} } = library;\nexport default library;`,
  );
  return names;
}

const namesIn = (file) => Object.keys(require(dist(file))).filter((name) => name !== 'default');

async function buildEntry(folder) {
  const contents = await commonJsEntry(folder);
  const stdin = { contents, resolveDir: path.join(root, 'lib', sourceOf(folder)), sourcefile: 'commonjs.js' };
  await bundle({ stdin, banner: { js: "'use strict';" }, outfile: dist(`${folder}library.js`) });
  // The other files load library.js, so a test that mocks the entry leaves them whole.
  write(`${folder}index.js`, "module.exports = require('./library.js');");
  return wrapAsModule(folder, 'index');
}

/** What Node loads when it is too old to read `exports`. Before Node 8, that is the ES5 build. */
function buildMain({ major, folder }) {
  const isOld = 'parseInt(process.versions.node, 10) < 8';
  write(
    `${folder}main.js`,
    `module.exports = ${isOld} ? require('${folder ? '..' : '.'}/es5/v${major}.js') : require('./library.js');`,
  );
}

function buildEarlyReleases(folder) {
  for (const release of EARLY_RELEASES) {
    const ownDefault = folder === 'v0/' ? `\n${hidden("'default'", 'module.exports')}` : '';
    write(
      `${folder}${release}.js`,
      `module.exports = require('./library.js')[${RELEASE}]({ like: '${release}' });${ownDefault}`,
    );
    wrapAsModule(folder, release);
  }
}

/** The functions of async 3 that defer. */
const DEFERRING = 'queue, priorityQueue, cargo, cargoQueue, memoize, ensureAsync, setImmediate, forever';

/** The libraries that the preloads serve for releases with quirks. */
function buildReleases(flavour) {
  for (const row of RELEASES) {
    const file = libraryFile(flavour, row);
    if (!file.includes('releases/')) continue;
    const major = majorOf(row);
    const made = (from) =>
      `require('${from}v${major}/library.js')[${RELEASE}](${JSON.stringify(quirksOf(row))})`;
    const all =
      major === 3 && !flavour
        ? `const { ${DEFERRING} } = ${made('../exact/')};\nconst all = { ...require('../library.js').default, ${DEFERRING} };`
        : `const all = ${made('../')};`;
    const shaped =
      major > 1
        ? `module.exports = Object.assign({ default: all }, all);\n${hidden("'__esModule'", true)}`
        : `module.exports = all;${flavour ? '' : hidden("'default'", 'all')}`;
    write(`${file}.js`, `${all}\n${shaped}`);
    wrapAsModule(`${flavour}releases/`, path.basename(file));
  }
}

async function buildExact({ folder, version, hasFunctionPaths }) {
  const names = await buildEntry(folder);
  write(`${folder}manifest.json`, JSON.stringify({ name: 'async', version }));
  if (hasFunctionPaths) buildFunctions(folder, folder, names);
  if (folder === 'exact/v3/') buildExactParts();
}

function buildModules() {
  const nodeOnly = /^(preload|cli|addons.durable|compat.(exact.v[012]|exact.v3.index|releases))\b/;
  const entryPoints = fs
    .readdirSync(path.join(root, 'lib'), { recursive: true })
    .filter((file) => /(?<!\.es5)\.ts$/.test(file) && !nodeOnly.test(file))
    .map((file) => `lib/${file}`);
  write('esm/package.json', '{ "type": "module", "sideEffects": false }');
  for (const folder of ['v2/', 'v1/', 'v0/', 'fp/', 'sequence/']) {
    const from = `from '../${sourceOf(folder)}index.js';`;
    write(
      `esm/${folder}index.js`,
      `export * ${from}${/\d/.test(folder) ? `\nexport { default } ${from}` : ''}`,
    );
  }
  return esbuild.build({
    ...shared,
    entryPoints,
    format: 'esm',
    target: 'es2021',
    outdir: dist('esm'),
  });
}

function writeModuleTypes(folder, source) {
  const from = `from './${source}.js';`;
  write(`${folder}index.d.mts`, `export * ${from}\nimport * as all ${from}\nexport default all;`);
}

/** Keeps in dist/types what the declarations of the entries lead to. */
function removeUnusedDeclarations() {
  const all = fs.readdirSync(dist(), { recursive: true }).filter((file) => file.endsWith('.d.ts'));
  const used = new Set(all.filter((file) => !/^(types|functions)\b/.test(file)));
  for (const file of used) {
    const text = fs.readFileSync(dist(file), 'utf8');
    for (const [, target] of text.matchAll(/(?:from |import ?\(?)['"](\.[^'"]*)\.js['"]/g))
      used.add(path.join(path.dirname(file), `${target}.d.ts`));
  }
  for (const file of all) if (file.startsWith('types') && !used.has(file)) fs.rmSync(dist(file));
}

function buildDeclarations() {
  const { documentDeclarations } = require('./reference/declarations');
  const tsc = require.resolve('typescript/bin/tsc');
  execFileSync(
    process.execPath,
    [tsc, '-p', 'tsconfig.library.json', '--emitDeclarationOnly', '--outDir', dist('types')],
    {
      cwd: root,
      stdio: 'inherit',
    },
  );
  const commentFor = documentDeclarations(dist('types'));
  /** The declarations of an entry, as a file in its folder under dist/ would have them. */
  const declarationsOf = (folder) =>
    fs
      .readFileSync(dist(`types/${sourceOf(folder)}index.d.ts`), 'utf8')
      .replace(/(?<=from '|import\(")\.[^'"]*/g, (file) =>
        `./${path.posix.relative(folder, path.posix.join('types', sourceOf(folder), file))}`.replace(
          './..',
          '..',
        ),
      );
  // As a namespace, the default import also carries the types: `async.QueueObject<Job>`.
  for (const { folder } of MAJORS) {
    write(`${folder}named.d.ts`, declarationsOf(folder).replace(/^export \{ default \}.*$/m, ''));
    write(`${folder}default.d.ts`, "import * as all from './named.js';\nexport default all;");
    writeModuleTypes(folder, 'named');
    // What `require` gives is one object, which has a `default` too.
    write(`${folder}whole.d.ts`, "export * from './named.js';\nexport { default } from './default.js';");
    write(`${folder}index.d.ts`, "import whole = require('./whole.js');\nexport = whole;");
  }
  for (const { folder, major } of EXACT) {
    write(`${folder}library.d.ts`, declarationsOf(folder));
    const members = namesIn(`${folder}index.js`).map(
      (name) => `${commentFor(major, name)}export declare const ${name}: typeof library.${name};`,
    );
    write(`${folder}named.d.ts`, `import library from './library.js';\n${members.join('\n')}`);
    write(`${folder}whole.d.ts`, "export * from './named.js';\nexport { default } from './library.js';");
    write(`${folder}index.d.ts`, "import whole = require('./whole.js');\nexport = whole;");
    writeModuleTypes(folder, 'named');
  }
  for (const name of [...ADD_ONS, ...TEST_RUNNERS, ...PRELOADS])
    write(
      `${name}/index.d.ts`,
      `export * from '${path.posix.relative(name, `types/${sourceOf(name)}`)}/index.js';`,
    );
  for (const name of [...ADD_ONS, ...TEST_RUNNERS]) writeModuleTypes(`${name}/`, 'index');
  fs.appendFileSync(dist('index.d.ts'), 'export as namespace async;\n');
  removeUnusedDeclarations();
}

/** The set-up files are run by the test runner itself, which alone can give them its `afterAll`. */
async function buildTestRunners() {
  await bundleFiles(['jest/index', 'jest/resolver', 'vitest/index']);
  for (const name of TEST_RUNNERS) wrapAsModule(`${name}/`, 'index');
  write('jest/debug.js', "require('../debug/session.js').watchTestFile(afterAll);");
  write('vitest/register.mjs', "import '../register/index.js';");
  write('vitest/exact-register.mjs', "import '../exact/register/index.js';");
  write(
    'vitest/debug.mjs',
    "import { afterAll } from 'vitest';\nimport '../exact/register/index.js';\nimport session from '../debug/session.js';\nsession.watchTestFile(afterAll);",
  );
}

/** The command is a package of its own, and so is built beside dist/. */
async function buildCommand() {
  const outfile = path.join(root, 'dist-cli/index.js');
  await bundle({ entryPoints: ['lib/cli/index.ts'], target: 'node20', outfile });
  // A namespace import reaches each of Babel's tests through two getters, which takes a tenth of a run.
  const code = fs.readFileSync(outfile, 'utf8');
  fs.writeFileSync(
    outfile,
    code.replaceAll('__toESM(require("@babel/types"))', '{ ...require("@babel/types") }'),
  );
}

async function build() {
  const inputs = hashInputs();
  if (isBuiltFrom(inputs)) return console.log('dist/ is up to date');
  fs.rmSync(dist(), { recursive: true, force: true });
  for (const { major, folder } of MAJORS) buildFunctions(`v${major}/`, folder, await buildEntry(folder));
  for (const exact of EXACT) await buildExact(exact);
  for (const folder of ['v0/', 'exact/v0/']) buildEarlyReleases(folder);
  for (const flavour of ['', 'exact/']) buildReleases(flavour);
  for (const name of ADD_ONS) await buildEntry(`${name}/`);
  await bundleFiles([
    ...PRELOADS.map((name) => `${name}/index`),
    'debug/session',
    'debug/seen',
    'register/hooks',
    'exact/register/hooks',
  ]);
  await buildTestRunners();
  await buildCommand();
  await buildStandIns(root);
  await buildModules();
  for (const major of MAJORS) await buildUmd(major, root);
  await buildAdapters(root);
  MAJORS.forEach(buildMain);
  if (process.argv.includes('--code-only')) return;
  buildDeclarations();
  recordBuild(inputs);
}

build().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
