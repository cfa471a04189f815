'use strict';
// Programs in folders of their own outside the checkout, with the packed package installed.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { devDependencies } = require('../../package.json');
const { PACKERS } = require('../../scripts/pack');

const root = path.join(__dirname, '../..');
const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'async-classic-test-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** A path among the other runtimes, compilers and bundlers that the package tests install. */
const tool = (file) => path.join(root, 'test/package/tools/node_modules', file);

const NOT_INHERITED =
  /^(npm_(package|lifecycle|config_(local_prefix|omit_lockfile))|NODE_V8_COVERAGE|(NO|FORCE)_COLOR)/;

const packed = {};

/** The paths of the tarballs by package name. Each is packed when it is first asked for. */
const tarballs = () =>
  Object.defineProperties(
    {},
    Object.fromEntries(
      Object.entries(PACKERS).map(([name, pack]) => {
        const get = () => (packed[name] ??= pack(path.join(scratch, 'release')));
        return [name, { get, enumerable: true }];
      }),
    ),
  );

class Project {
  folder = fs.mkdtempSync(path.join(scratch, 'project-'));

  constructor(files = {}) {
    this.write({ 'package.json': { name: 'app', version: '1.0.0' }, ...files });
  }

  path(file) {
    return path.join(this.folder, file);
  }

  write(files) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      fs.writeFileSync(this.path(file), typeof content === 'string' ? content : JSON.stringify(content));
    }
    return this;
  }

  /** Gives the exit status and both outputs, whatever they are. */
  attempt(command, args, env = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name));
    return spawnSync(command, args, {
      cwd: this.folder,
      encoding: 'utf8',
      timeout: 500_000,
      env: { ...Object.fromEntries(inherited), ...env },
    });
  }

  /** Gives the output of a command that must succeed. */
  run(command, args, env) {
    const { status, stdout, stderr, error } = this.attempt(command, args, env);
    if (status !== 0)
      throw new Error(`${command} ${args.join(' ')} failed: ${error ?? ''}\n${stdout}\n${stderr}`);
    return stdout.trim();
  }

  node(...args) {
    return this.run(process.execPath, args);
  }

  install(...specs) {
    this.run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...specs]);
    return this;
  }
}

const withPackage = (files) => new Project(files).install(tarballs()['async-classic']);

/** With the optional peers of the durable queue too. */
const withBullMq = (files) =>
  withPackage(files).install(...['bullmq', 'ioredis'].map((name) => `${name}@${devDependencies[name]}`));

let installedCommand;

/** The path of the command, as installed from its tarball. */
const command = () =>
  (installedCommand ??= new Project()
    .install(tarballs()['async-classic-cli'])
    .path('node_modules/.bin/async-classic'));

module.exports = { Project, command, withPackage, withBullMq, tarballs, tool, root };
