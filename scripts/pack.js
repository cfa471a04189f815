'use strict';
// Packs the command, and the library once for each major with that major at its root, for an alias cannot name a sub-path.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { QUIRKS } = require('./build-stand-ins');
const { ADAPTERS, MAJORS, EXACT, ENTRIES, PRELOADS, manifestFor } = require('./layout');

const root = path.join(__dirname, '..');
const COMMAND = 'async-classic-cli';

function writeManifest(folder, manifest) {
  fs.writeFileSync(path.join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
}

/** Real files at the paths in `exports`, for tools too old to read that field. Those of the functions serve all tools. */
function writeStubs(stage, atRoot) {
  const stub = (file, target, member = '') => {
    fs.mkdirSync(path.dirname(path.join(stage, file)), { recursive: true });
    fs.writeFileSync(
      path.join(stage, file),
      `module.exports = require('./${path.posix.relative(path.posix.dirname(file), target)}')${member};\n`,
    );
  };
  const stubFunctions = (place, prefix = place, folder = place) => {
    const files = fs
      .readdirSync(path.join(root, 'dist/functions', place))
      .filter((file) => file.endsWith('.js'));
    // Straight to the library, for these bundlers cannot read the ES modules.
    const library = `dist/${folder}${folder.startsWith('exact') ? 'library' : 'main'}.js`;
    for (const file of files) {
      const name = path.basename(file, '.js');
      stub(`${prefix}${file}`, library, `.${name}`);
      if (!(place === 'v3/' && name in ADAPTERS))
        fs.rmSync(path.join(stage, 'dist/functions', place, file), { force: true });
    }
  };
  stubFunctions(`v${atRoot.major}/`, '', atRoot.folder);
  for (const name of atRoot.folder ? [] : Object.keys(ADAPTERS)) stub(`${name}.js`, `dist/es5/${name}.js`);
  for (const { folder, version } of EXACT) {
    fs.mkdirSync(path.join(stage, folder), { recursive: true });
    writeManifest(path.join(stage, folder), {
      name: 'async',
      version,
      types: `../../dist/${folder}index.d.ts`,
    });
  }
  for (const name of PRELOADS) stub(`${name}.js`, `dist/${name}/index.js`);
  for (const [subpath, conditions] of ENTRIES) {
    const hasFunctions = fs.existsSync(path.join(root, 'dist/functions', subpath));
    stub(
      fs.existsSync(path.join(stage, subpath)) || hasFunctions ? `${subpath}/index.js` : `${subpath}.js`,
      /^v\d$/.test(subpath) ? `dist/${subpath}/main.js` : conditions.require.default,
    );
    if (hasFunctions) stubFunctions(`${subpath}/`);
  }
}

function packMajor(major, destination) {
  const manifest = { ...require('../package.json'), name: major.name, ...manifestFor(major, true) };
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-'));
  for (const file of ['dist', 'docs', 'CHANGELOG.md', 'README.md', 'LICENSE'])
    fs.cpSync(path.join(root, file), path.join(stage, file), { recursive: true });
  if (major.folder) {
    // The ES5 file of async 3 only leads to dist/async.js, which is about to be another major's.
    fs.cpSync(path.join(root, 'dist/async.js'), path.join(stage, 'dist/es5/v3.js'));
    fs.cpSync(path.join(root, 'dist/umd', major.folder), path.join(stage, 'dist'), { recursive: true });
  }
  fs.rmSync(path.join(stage, 'dist/umd'), { recursive: true, force: true });
  writeStubs(stage, major);
  // Each has the major that it serves and a minor that async never had, so npm tells them apart from async and each other.
  manifest.version = manifest.version.replace(/^\d+/, major.major);
  for (const field of ['files', 'scripts', 'devDependencies']) delete manifest[field];
  return packStage(stage, manifest, destination);
}

function packCommand(destination) {
  const { version, license, devDependencies } = require('../package.json');
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-'));
  fs.cpSync(path.join(root, 'dist-cli'), stage, { recursive: true });
  fs.cpSync(path.join(root, 'LICENSE'), path.join(stage, 'LICENSE'));
  for (const file of ['docs', 'README.md', 'CHANGELOG.md'])
    fs.cpSync(path.join(root, file), path.join(stage, file), { recursive: true });
  const required = fs.readFileSync(path.join(stage, 'index.js'), 'utf8');
  const dependencies = Object.entries(devDependencies).filter(([name]) =>
    required.includes(`require("${name}")`),
  );
  const manifest = {
    name: COMMAND,
    version,
    description: 'Swaps async.js for async-classic, and rewrites its callbacks to await',
    license,
    type: 'commonjs',
    bin: { 'async-classic': 'index.js' },
    engines: { node: '>=18.14' },
    dependencies: Object.fromEntries(dependencies),
  };
  return packStage(stage, manifest, destination);
}

/** The stand-in for the last release of a major, as a package that an override can name. */
function packExact(major, destination) {
  const { builtBy, manifest, files } = require(`../dist-cli/stand-in-v${major}.json`);
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-'));
  fs.cpSync(path.join(root, 'LICENSE'), path.join(stage, 'LICENSE'));
  for (const [file, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(stage, file)), { recursive: true });
    fs.writeFileSync(path.join(stage, file), text.replaceAll(QUIRKS, '{}'));
  }
  const own = {
    name: `async-classic-exact-v${major}`,
    version: builtBy.replace(/^\d+/, major),
    description: `A stand-in for async ${EXACT.find((exact) => exact.major === major).version}`,
    standInBy: `async-classic@${builtBy}`,
    license: 'MIT',
  };
  return packStage(stage, { ...own, ...manifest }, destination);
}

function packStage(stage, manifest, destination) {
  fs.mkdirSync(destination, { recursive: true });
  writeManifest(stage, manifest);
  const file = execFileSync('npm', ['pack', '--silent', '--pack-destination', destination], {
    cwd: stage,
    encoding: 'utf8',
  });
  fs.rmSync(stage, { recursive: true });
  return path.join(destination, file.trim());
}

/** For each package by its name, what packs it into a folder and gives the tarball's path. */
const PACKERS = {
  ...Object.fromEntries(MAJORS.map((major) => [major.name, (destination) => packMajor(major, destination)])),
  ...Object.fromEntries(
    EXACT.map(({ major }) => [
      `async-classic-exact-v${major}`,
      (destination) => packExact(major, destination),
    ]),
  ),
  [COMMAND]: packCommand,
};

if (require.main === module) {
  for (const pack of Object.values(PACKERS)) console.log(pack(path.resolve(process.argv[2] ?? 'release')));
}

module.exports = { PACKERS };
