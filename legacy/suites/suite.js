'use strict';
const fs = require('node:fs');
const { Project } = require('../../test/support/project');

/** A preload that gives vows what Node has dropped, and notes at exit whether any file of async itself was loaded. */
const WITNESS = `require('util').print = (text) => process.stdout.write(text);
process.on('exit', () => {
  if (Object.keys(require.cache).some((file) => /node_modules.async.lib/.test(file)))
    require('fs').writeFileSync(__dirname + '/original', '');
});`;

const PASSED = /(?<!not )\bok \d+ (?:- )?(.*)/g;

/** A published package, fetched from the registry into a folder of its own, with its tests ready to run. */
class Suite extends Project {
  constructor({ spec, tools, command, files, prepare }) {
    super();
    this.command = command;
    this.files = files;
    this.prepare = prepare;
    const tarball = this.run('npm', ['pack', '--silent', '--prefer-offline', spec]);
    this.run('tar', ['-xzf', tarball, '--strip-components', '1']);
    const manifest = JSON.parse(fs.readFileSync(this.path('package.json'), 'utf8'));
    // Its other tools, for linting and releasing, are of no use here and some no longer install.
    this.write({ 'package.json': { ...manifest, devDependencies: {} }, 'witness.js': WITNESS });
    this.install('--ignore-scripts', '--save-dev', ...tools);
  }

  /** Runs the tests, and gives the titles of those that passed. */
  passing(...preloads) {
    if (this.prepare) this.run('sh', ['-c', this.prepare]);
    fs.rmSync(this.path('original'), { force: true });
    const args = [...['./witness.js', ...preloads].flatMap((preload) => ['-r', preload]), ...this.command];
    const runs = this.files
      ? this.run('sh', ['-c', `ls ${this.files}`])
          .split('\n')
          .map((file) => [...args, file])
      : [args];
    return runs
      .flatMap((run) => [
        ...this.attempt(process.execPath, run, { NODE_ENV: 'test' }).stdout.matchAll(PASSED),
      ])
      .map(([, title]) => title.replaceAll(this.folder, ''))
      .filter((title) => !/# SKIP/.test(title));
  }

  /** Those of `titles` that pass in none of four runs. Some of nedb's tests race with each other, on async too. */
  lostOf(titles, ...preloads) {
    for (let run = 0; run < 4 && titles.length; run++) titles = lost(titles, this.passing(...preloads));
    return titles;
  }

  /** Whether the last run loaded async itself. */
  get usedOriginal() {
    return fs.existsSync(this.path('original'));
  }
}

/** The titles in `before` that `after` lacks. A title may occur several times. */
function lost(before, after) {
  const left = [...after];
  return before.filter((title) => !left.includes(title) || !left.splice(left.indexOf(title), 1));
}

module.exports = { Suite };
