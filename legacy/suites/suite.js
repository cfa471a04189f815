'use strict';
const fs = require('node:fs');
const { Project } = require('../../test/support/project');

/** A preload that notes at exit whether any file of async itself was loaded. */
const WITNESS = `process.on('exit', () => require('fs').writeFileSync(__dirname + '/original', String(
  Object.keys(require.cache).some((file) => /node_modules.async.lib/.test(file)))));`;

/** A published package, fetched from the registry into a folder of its own, with its tests ready to run. */
class Suite extends Project {
  constructor({ spec, tools, command, prepare }) {
    super();
    this.command = command;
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
    const flags = ['./witness.js', ...preloads].flatMap((preload) => ['-r', preload]);
    const args = this.command.flatMap((arg) => (/\*-test/.test(arg) ? this.expand(arg) : [arg]));
    const { stdout } = this.attempt(process.execPath, [...flags, ...args], { NODE_ENV: 'test' });
    return [...stdout.matchAll(/(?<!not )\bok \d+ (?:- )?(.*)/g)]
      .map(([, title]) => title.replaceAll(this.folder, ''))
      .filter((title) => !/# SKIP/.test(title));
  }

  expand(pattern) {
    return this.run('sh', ['-c', `ls ${pattern}`]).split('\n');
  }

  /** Whether the last run loaded async itself. */
  get usedOriginal() {
    return fs.readFileSync(this.path('original'), 'utf8') === 'true';
  }
}

/** The titles in `before` that `after` lacks. A title may occur several times. */
function lost(before, after) {
  const left = [...after];
  return before.filter((title) => !left.includes(title) || !left.splice(left.indexOf(title), 1));
}

module.exports = { Suite, lost };
