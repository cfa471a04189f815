'use strict';
// The other engines and the MongoDB with which the package is tested, from conda-forge. Run as a program, it installs those that are missing.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const FOLDER = path.join(os.homedir(), '.cache/async-classic/engines');
const PACKAGES = {
  ...Object.fromEntries([4, 8, 14, 22, 24, 26].map((major) => [`node${major}`, `nodejs=${major}`])),
  phantomjs: 'phantomjs',
  mongod: 'mongodb=4.2',
};

/** The path of the program, for a name such as `node14`. */
const engine = (name) => path.join(FOLDER, name, 'bin', name.replace(/\d+$/, ''));

if (require.main === module) {
  for (const [name, spec] of Object.entries(PACKAGES).filter(([each]) => !fs.existsSync(engine(each)))) {
    const args = [
      'create',
      '--quiet',
      '--yes',
      '--prefix',
      path.join(FOLDER, name),
      '--channel',
      'conda-forge',
      spec,
    ];
    execFileSync('micromamba', args, { stdio: ['ignore', 'ignore', 'inherit'] });
  }
}

module.exports = { engine };
