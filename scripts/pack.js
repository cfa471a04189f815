'use strict';
// Packs the built package once for each major, with that major at its root, for npm's `overrides` cannot name a sub-path.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { MAJORS, EXACT, ENTRIES, PRELOADS, manifestFor } = require('./layout');

const root = path.join(__dirname, '..');

/** Real files at the paths in `exports`, for bundlers too old to read that field. */
function writeStubs(stage, { major }) {
  const stub = (file, target) => {
    fs.mkdirSync(path.dirname(path.join(stage, file)), { recursive: true });
    fs.writeFileSync(
      path.join(stage, file),
      `module.exports = require('./${path.posix.relative(path.posix.dirname(file), target)}');\n`,
    );
  };
  const stubFunctions = (place, prefix) => {
    const files = fs
      .readdirSync(path.join(root, 'dist/functions', place))
      .filter((file) => file.endsWith('.js'));
    for (const file of files) stub(`${prefix}${file}`, `dist/functions/${place}${file}`);
  };
  stubFunctions(`v${major}/`, '');
  for (const { folder } of EXACT)
    fs.cpSync(path.join(root, 'dist', folder, 'manifest.json'), path.join(stage, folder, 'package.json'));
  for (const name of PRELOADS) stub(`${name}.js`, `dist/${name}/index.js`);
  for (const [subpath, conditions] of ENTRIES) {
    const hasFunctions = fs.existsSync(path.join(root, 'dist/functions', subpath));
    stub(
      fs.existsSync(path.join(stage, subpath)) || hasFunctions ? `${subpath}/index.js` : `${subpath}.js`,
      conditions.require.default,
    );
    if (hasFunctions) stubFunctions(`${subpath}/`, `${subpath}/`);
  }
}

function packMajor(major, destination) {
  const manifest = { ...require('../package.json'), name: major.name, ...manifestFor(major) };
  const stage = fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-'));
  for (const file of [...manifest.files, 'README.md', 'LICENSE']) {
    fs.cpSync(path.join(root, file), path.join(stage, file), { recursive: true });
  }
  if (major.folder) {
    for (const file of ['async.js', 'async.js.map', 'async.min.js', 'async.min.js.map']) {
      fs.copyFileSync(path.join(root, 'dist', major.folder, file), path.join(stage, 'dist', file));
    }
  }
  writeStubs(stage, major);
  // Each has the major that it serves and a minor that async never had, so npm tells them apart from async and each other.
  manifest.version = manifest.version.replace(/^\d+/, major.major);
  for (const field of ['files', 'scripts', 'devDependencies']) delete manifest[field];
  fs.writeFileSync(path.join(stage, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
  const file = execFileSync('npm', ['pack', '--silent', '--pack-destination', destination], {
    cwd: stage,
    encoding: 'utf8',
  });
  fs.rmSync(stage, { recursive: true });
  return path.join(destination, file.trim());
}

/** Gives the paths of the tarballs by package name. */
function pack(destination, majors = MAJORS) {
  fs.mkdirSync(destination, { recursive: true });
  return Object.fromEntries(majors.map((major) => [major.name, packMajor(major, destination)]));
}

if (require.main === module)
  console.log(Object.values(pack(path.resolve(process.argv[2] ?? 'release'))).join('\n'));

module.exports = { pack };
