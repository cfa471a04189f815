'use strict';
// Builds dist/ from lib/: CommonJS bundles, ES modules, declarations, one file for each function, and the UMD builds.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { MAJORS, ADD_ONS, PRELOADS } = require('./layout');
const { shortNames } = require('./short-names');
const { buildUmd } = require('./build-umd');

const root = path.join(__dirname, '..');
const dist = (file = '') => path.join(root, 'dist', file);
const shared = {
  absWorkingDir: root,
  target: 'es2018',
  sourcemap: true,
  sourcesContent: false,
  logLevel: 'warning',
};

function write(file, text) {
  fs.mkdirSync(path.dirname(dist(file)), { recursive: true });
  fs.writeFileSync(dist(file), `${text}\n`);
}

async function exportsOf(folder) {
  const entryPoints = [`lib/${folder}index.ts`];
  const { metafile } = await bundle({
    entryPoints,
    format: 'esm',
    write: false,
    sourcemap: false,
    metafile: true,
  });
  return Object.values(metafile.outputs)[0].exports.filter((name) => name !== 'default');
}

/** What `require` gives: a plain object, which a test can stub, with the shape that async's has. */
function commonJsEntry(folder, names) {
  const hidden = (key, value) => `Object.defineProperty(module.exports, '${key}', { value: ${value} });`;
  if (folder === 'v1/')
    return `import all from './default.js'; module.exports = all; ${hidden('default', 'all')}`;
  // Listed by name, for a namespace import would define a getter for each at every start.
  const source = MAJORS.some((major) => major.folder === folder) ? 'api' : 'index';
  return `import { ${names} } from './${source}.js'; const library = { ${names} };
    module.exports = { ${names}, default: library }; ${hidden('__esModule', true)}`;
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

async function buildEntry(folder) {
  const names = await exportsOf(folder);
  const contents = commonJsEntry(folder, names);
  const stdin = { contents, resolveDir: path.join(root, 'lib', folder), sourcefile: 'commonjs.js' };
  await bundle({ stdin, banner: { js: "'use strict';" }, outfile: dist(`${folder}index.js`) });

  write(
    `${folder}index.mjs`,
    `import library from './index.js';\nexport const { ${names.join(', ')} } = library;\nexport default library;`,
  );
  return names;
}

function buildFunctions({ major, folder }, names) {
  const from = `../../${folder}index`;
  for (const name of names) {
    const file = `functions/v${major}/${name}`;
    write(`${file}.js`, `module.exports = require('${from}.js').${name};`);
    write(`${file}.d.ts`, `import { ${name} as fn } from '${from}.js';\nexport = fn;`);
    write(`${file}.mjs`, `export { ${name} as default } from '#v${major}';`);
    write(`${file}.d.mts`, `export { ${name} as default } from '${from}.mjs';`);
  }
}

function buildModules() {
  const nodeOnly = new RegExp(`^(${[...PRELOADS, 'durable'].join('|')})\\b`);
  const entryPoints = fs
    .readdirSync(path.join(root, 'lib'), { recursive: true })
    .filter((file) => file.endsWith('.ts') && !nodeOnly.test(file))
    .map((file) => `lib/${file}`);
  write('esm/package.json', '{ "type": "module", "sideEffects": false }');
  return esbuild.build({
    ...shared,
    entryPoints,
    format: 'esm',
    target: 'es2021',
    minifySyntax: true,
    outdir: dist('esm'),
    ...shortNames,
  });
}

function writeModuleTypes(folder, source) {
  const from = `from './${source}.js';`;
  write(`${folder}index.d.mts`, `export * ${from}\nimport * as all ${from}\nexport default all;`);
}

function buildDeclarations() {
  const tsc = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--noEmit', 'false', '--emitDeclarationOnly', '--outDir', dist()], {
    cwd: root,
    stdio: 'inherit',
  });
  // As a namespace, the default import also carries the types: `async.QueueObject<Job>`.
  for (const { folder } of MAJORS) {
    const whole = fs.readFileSync(dist(`${folder}index.d.ts`), 'utf8');
    write(`${folder}named.d.ts`, whole.replace(/^export \{ default \}.*$/m, ''));
    write(`${folder}default.d.ts`, "import * as all from './named.js';\nexport default all;");
    writeModuleTypes(folder, 'named');
    // What `require` gives is one object, which has a `default` too.
    write(`${folder}whole.d.ts`, whole);
    write(`${folder}index.d.ts`, "import whole = require('./whole.js');\nexport = whole;");
  }
  for (const name of ADD_ONS) writeModuleTypes(`${name}/`, 'index');
  fs.appendFileSync(dist('index.d.ts'), 'export as namespace async;\n');
}

async function build() {
  fs.rmSync(dist(), { recursive: true, force: true });
  for (const major of MAJORS) buildFunctions(major, await buildEntry(major.folder));
  for (const name of ADD_ONS) await buildEntry(`${name}/`);
  await bundle({
    entryPoints: [...PRELOADS.map((name) => `lib/${name}/index.ts`), 'lib/register/hooks.ts'],
    outdir: dist(),
  });
  await buildModules();
  if (process.argv.includes('--code-only')) return;
  buildDeclarations();
  for (const major of MAJORS) await buildUmd(major, root);
}

build().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
