'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { Project, command, tarballs, root, tool } = require('../support/project');
const { startRegistry } = require('../support/registry');

const yarn = [process.execPath, tool('@yarnpkg/cli-dist/bin/yarn.js')];

/** For each: its command, its lockfile, the install that a user runs, and the one for CI. */
const MANAGERS = {
  'npm': [['npm'], 'package-lock.json', 'install --no-audit', 'ci --no-audit'],
  'pnpm': [
    [tool('@pnpm/exe.linux-x64/pnpm')],
    'pnpm-lock.yaml',
    'install --no-frozen-lockfile',
    'install --frozen-lockfile',
  ],
  'Yarn 1': [
    [process.execPath, tool('yarn1/bin/yarn.js')],
    'yarn.lock',
    'install',
    'install --frozen-lockfile',
  ],
  'Yarn': [yarn, 'yarn.lock', 'install --no-immutable', 'install --immutable'],
  "Yarn with Plug'n'Play": [yarn, 'yarn.lock', 'install --no-immutable', 'install --immutable'],
  'Bun': [[tool('@oven/bun-linux-x64/bin/bun')], 'bun.lock', 'install', 'install --frozen-lockfile'],
};

const RANGES = {
  old0: '~0.2.9',
  old1: '^1.4.0',
  old2: '^2.6.3',
  old3: '^3.2.3',
  loose: '>=0.2.9',
  prying: '^2.6.0',
};
const GIVES_ASYNC =
  "module.exports = { async: require('async'), version: require('async/package.json').version };";

/** Prints for each dependent the version that it sees, and the entry that serves it. */
const APP = `const entries = ['v0.2', 'v0', 'v1', 'v2', 'v3'];
  const servedBy = ({ async, version }) => version + ' ' + (entries.find((entry) => require('async-classic/exact/' + entry) === async) ?? 'real');
  const found = { app: { async: require('async'), version: require('async/package.json').version }, member: require('./packages/member') };
  for (const name of ${JSON.stringify([...Object.keys(RANGES), 'bundling'])}) found[name] = require(name);
  if (require('async/series') !== require('async').series && servedBy(found.app).endsWith('v3')) throw new Error('two copies');
  import('async').then(({ map }) => console.log(JSON.stringify({ map: typeof map, pinned: require('pinned/package.json').version,
    ...Object.fromEntries(Object.entries(found).map(([name, each]) => [name, servedBy(each)])) })));`;

describe('async-classic swap', () => {
  let registry;

  before(async () => {
    const packer = new Project();
    const pack = (folder) =>
      packer.path(packer.run('npm', ['pack', '--silent', '--ignore-scripts', folder]).split('\n').pop());
    const release = (name) => path.join(root, 'node_modules', name);
    const made = (manifest, code = GIVES_ASYNC) =>
      new Project({ 'package.json': { version: '1.0.0', ...manifest }, 'index.js': code });
    const bundling = made({
      name: 'bundling',
      dependencies: { async: '1.0.0' },
      bundleDependencies: ['async'],
    });
    fs.cpSync(release('async10'), bundling.path('node_modules/async'), { recursive: true });
    const projects = [
      bundling,
      ...['1.0.0', '1.1.0'].map((version) => made({ name: 'pinned', version }, '')),
      ...Object.entries(RANGES).map(([name, async]) =>
        made(
          { name, dependencies: { async } },
          GIVES_ASYNC + (name === 'prying' ? "require('async/internal/once');" : ''),
        ),
      ),
    ];
    const folders = [
      ...['async02', 'async09', 'async10', 'async1', 'async2', 'async3', 'lodash'].map(release),
      ...projects.map(({ folder }) => folder),
    ];
    registry = await startRegistry([tarballs()['async-classic'], ...folders.map(pack)]);
  });
  after(() => registry.close());

  function projectFor(title) {
    const manifest = {
      name: 'app',
      private: true,
      workspaces: ['packages/*'],
      dependencies: {
        'async': '^3.0.0',
        'async-classic': '^3.102.0',
        'bundling': '1.0.0',
        ...Object.fromEntries(Object.keys(RANGES).map((name) => [name, '1.0.0'])),
        'pinned': title === 'npm' ? '1.0.0' : '^1.0.0',
      },
      ...(title !== 'pnpm' && { [/Yarn/.test(title) ? 'resolutions' : 'overrides']: { pinned: '1.0.0' } }),
    };
    return new Project({
      'package.json': `${JSON.stringify(manifest, null, '\t')}\n`.replaceAll('\n', '\r\n'),
      'packages/member/package.json': { name: 'member', version: '1.0.0', dependencies: { async: '~0.9.0' } },
      'packages/member/index.js': GIVES_ASYNC,
      'app.js': APP,
      '.gitignore': 'node_modules\ndist\nlib\n*.tgz\n.yarn\n.pnp*\n',
      '.npmrc': `registry=${registry.url}\n`,
      '.yarnrc': `registry "${registry.url}"\n`,
      '.yarnrc.yml': `npmRegistryServer: ${registry.url}\nunsafeHttpWhitelist: [127.0.0.1]\nenableTelemetry: false\npnpEnableEsmLoader: true\nnodeLinker: ${/Plug/.test(title) ? 'pnp' : 'node-modules'}\n`,
      ...(title === 'pnpm' && {
        'pnpm-workspace.yaml': '# Ours.\npackages:\n  - packages/*\noverrides:\n  pinned: 1.0.0\n',
      }),
    });
  }

  /** Runs a manager with a home of its own, so that it knows only the test's registry and fills no cache of the user's. */
  function manage(title, project, words) {
    const [[file, ...args]] = MANAGERS[title];
    const cleared = Object.keys(process.env).filter((name) => /^(npm_config|yarn|bun|pnpm|xdg)_/i.test(name));
    return project.run(file, [...args, ...words.split(' ')], {
      ...Object.fromEntries(cleared.map((name) => [name, undefined])),
      HOME: (project.home ??= new Project().folder),
      npm_config_registry: registry.url,
      npm_config_update_notifier: 'false',
    });
  }

  const swap = (project, ...flags) => project.attempt(command(), ['swap', ...flags]);
  const read = (project, file) => fs.readFileSync(project.path(file), 'latin1');

  function succeed(project, ...flags) {
    return project.run(command(), ['swap', ...flags]);
  }

  for (const [title, [, lockfile, install, frozen]] of Object.entries(MANAGERS)) {
    it(`plans, swaps, checks and undoes with ${title}`, () => {
      const project = projectFor(title);
      const served = (where) =>
        JSON.parse(/Plug/.test(title) ? manage(title, where, 'node app.js') : where.node('app.js'));
      const git = (...args) =>
        project.run('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args]);
      const commit = () => [git('add', '-A'), git('commit', '-qm', 'step')];
      manage(title, project, install);
      const before = served(project);
      const [manifest, lock] = [read(project, 'package.json'), read(project, lockfile)];
      git('init', '-q');
      commit();

      expect(succeed(project))
        .to.include('old0@1.0.0, which asks for ~0.2.9, will be served by async-classic/exact/v0.2')
        .and.match(/prying@1\.0\.0.*left alone: index\.js imports async\/internal/)
        .and.match(/bundling@1\.0\.0.*left alone: it bundles its async/);
      expect(swap(project, '--check').status).to.equal(1);
      expect(git('status', '--short')).to.equal('');

      succeed(project, '--write');
      succeed(project, '--write');
      manage(title, project, install);
      const entryOf = (version) => (version.startsWith('0.2') ? 'v0.2' : `v${version[0]}`);
      const swapped = { ...before };
      for (const name of ['app', 'member', 'old0', 'old1', 'old2', 'old3', 'loose'])
        swapped[name] = before[name].replace('real', entryOf(before[name]));
      // Yarn 1 cannot part it from `prying`, which has the same version.
      if (title === 'Yarn 1') swapped.old2 = before.old2;
      expect(served(project)).to.eql(swapped).and.include({ pinned: '1.0.0', prying: '2.6.4 real' });
      expect(succeed(project, '--check')).to.include('Every async that can be swapped is.');
      commit();
      succeed(project, '--write');
      expect(git('status', '--short')).to.equal('');

      const clone = new Project();
      fs.rmSync(clone.path('package.json'));
      git('clone', '-q', '.', clone.folder);
      manage(title, clone, frozen);
      expect(served(clone)).to.eql(swapped);

      succeed(project, '--undo');
      expect(read(project, 'package.json')).to.equal(manifest);
      manage(title, project, install);
      expect(succeed(project, '--undo')).to.equal('There is no swap to undo.');
      expect(served(project)).to.eql(before);
      expect(read(project, lockfile)).to.equal(lock);
    });
  }

  it('notices a real async that a later install brings', () => {
    const dependencies = { 'async-classic': '*', 'old3': '1.0.0' };
    const project = new Project({ 'package.json': `\uFEFF${JSON.stringify({ name: 'app', dependencies })}` });
    manage('npm', project, 'install --no-audit');
    succeed(project, '--write');
    manage('npm', project, 'install --no-audit old1');
    expect(swap(project, '--check'))
      .to.include({ status: 1 })
      .and.property('stderr')
      .include('for old1@1.0.0.');
    succeed(project, '--write');
    expect(swap(project, '--check').status).to.equal(0);
  });

  const lock = {
    packages: { '': { dependencies: { async: '3' } }, 'node_modules/async': { version: '3.2.6' } },
  };
  for (const [cause, files] of Object.entries({
    'no lockfile': { '.git/HEAD': '' },
    'package-lock.json is broken': { 'package-lock.json': '{ "packages": {' },
    'pnpm-lock.yaml is broken': { 'pnpm-lock.yaml': 'a: [' },
    'yarn.lock is broken': { 'yarn.lock': 'async@3:\n  resolved "x"\n' },
    'bun.lock is broken': { 'bun.lock': '[]' },
    'yarn.lock is empty': { 'yarn.lock': '\n' },
    'merge conflict': { 'yarn.lock': '<<<<<<< HEAD\n' },
    'several lockfiles': { 'yarn.lock': '', 'package-lock.json': lock },
    '"a > async" in overrides, which conflicts': {
      'package-lock.json': lock,
      'package.json': { overrides: { a: { async: '2' } } },
    },
    'async-classic is not among the dependencies': { 'package-lock.json': lock },
  })) {
    it(`writes nothing, and names the cause: ${cause}`, () => {
      const project = new Project(files);
      const listing = fs.readdirSync(project.folder);
      expect(swap(project, '--write')).to.include({ status: 2 }).and.property('stderr').include(cause);
      expect(fs.readdirSync(project.folder)).to.eql(listing);
    });
  }

  it('runs as the README has it, from the tarballs', () => {
    const project = new Project({
      'app.js': "console.log(require('async') === require('async-classic/exact/v2'))",
    }).install('async@2.6.4');
    for (const name of ['async-classic', 'async-classic-cli'])
      fs.cpSync(tarballs()[name], project.path(`vendor/${path.basename(tarballs()[name])}`));
    const [, script] = /```sh\n(npm install \.\/vendor[^]*?)```/.exec(
      fs.readFileSync(path.join(root, 'README.md'), 'utf8'),
    );
    project.run('bash', ['-ec', script], { npm_config_prefer_offline: 'true', npm_config_audit: 'false' });
    expect(project.node('app.js')).to.equal('true');
  });
});
