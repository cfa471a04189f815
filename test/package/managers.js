'use strict';
// Projects under each package manager, with a registry on loopback that has the releases and some dependents.
const fs = require('node:fs');
const path = require('node:path');
const { Project, command, root, tool } = require('../support/project');
const { startRegistry } = require('../support/registry');

const yarn = [process.execPath, tool('@yarnpkg/cli-dist/bin/yarn.js')];

/** For each: its command, its lockfile, the install that a user runs, and the one for CI. */
const MANAGERS = {
  'npm': [
    [process.execPath, tool('npm11/bin/npm-cli.js')],
    'package-lock.json',
    'install --no-audit',
    'ci --no-audit',
  ],
  ...Object.fromEntries(
    [8, 10].map((major) => [
      `npm ${major}`,
      [
        [process.execPath, tool(`npm${major}/bin/npm-cli.js`)],
        'package-lock.json',
        'install --no-audit',
        'ci --no-audit',
      ],
    ]),
  ),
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
const GIVES_ASYNC = "module.exports = require('async/package.json'); require('async').series([], () => {});";
const RELEASES = [
  'async02',
  'async09',
  'async10',
  'async1',
  'async-2.6.0',
  'async2',
  'async-3.2.0',
  'async3',
  'lodash',
];

let registry;

/** `more` are other tarballs to serve. */
async function openRegistry(more = []) {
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
    made({ name: 'async', version: '2.1.4' }, 'exports.series = () => {};'),
    made({ name: 'peering', peerDependencies: { async: '^3.0.0' } }),
    ...['1.0.0', '1.1.0'].map((version) => made({ name: 'pinned', version }, '')),
    ...Object.entries(RANGES).map(([name, async]) =>
      made(
        { name, dependencies: { async } },
        GIVES_ASYNC + (name === 'prying' ? "require('async/internal/once');" : ''),
      ),
    ),
  ];
  registry = await startRegistry([
    ...more,
    ...projects.map(({ folder }) => folder).map(pack),
    ...RELEASES.map(release).map(pack),
  ]);
}

const closeRegistry = () => registry.close();

class App extends Project {
  /** `title` names its manager. */
  constructor(title, files = {}) {
    super({
      '.gitignore': 'node_modules\ndist\nlib\n.yarn\n.pnp*\n',
      '.npmrc': `registry=${registry.url}\n`,
      '.yarnrc': `registry "${registry.url}"\n`,
      '.yarnrc.yml': `npmRegistryServer: ${registry.url}\nunsafeHttpWhitelist: [127.0.0.1]\nenableTelemetry: false\npnpEnableEsmLoader: true\nnodeLinker: ${/Plug/.test(title) ? 'pnp' : 'node-modules'}\n`,
      ...files,
    });
    this.title = title;
    [, this.lockfile, this.usual, this.frozen] = MANAGERS[title];
    this.home = new Project().folder;
  }

  /** Runs its manager with a home of its own, so that it knows only the test's registry and fills no cache of the user's. */
  manage(words = this.usual, folder = '.') {
    const [[file, ...args]] = MANAGERS[this.title];
    return this.run(
      'sh',
      ['-c', 'cd "$0" && exec "$@"', folder, file, ...args, ...words.split(' ')],
      this.environment(),
    );
  }

  environment() {
    const cleared = Object.keys(process.env).filter((name) => /^(npm_config|yarn|bun|pnpm|xdg)_/i.test(name));
    return {
      ...Object.fromEntries(cleared.map((name) => [name, undefined])),
      HOME: this.home,
      npm_config_registry: registry.url,
      npm_config_update_notifier: 'false',
      npm_config_audit: 'false',
    };
  }

  /** For each package or folder, the async that it loads: `3.2.6 ours` or `3.2.6 real`. */
  loads(...names) {
    const script = `console.log(${JSON.stringify(names)}.map(require).map((m) => m.version + (m.standInBy ? ' ours' : ' real')).join())`;
    this.write({ 'loads.js': script });
    const lines = (/Plug/.test(this.title) ? this.manage('node loads.js') : this.node('loads.js')).split(',');
    fs.rmSync(this.path('loads.js'));
    return Object.fromEntries(names.map((name, at) => [name, lines[at]]));
  }

  swap = (...flags) => this.run(command(), ['swap', ...flags], this.environment());
  check = () => this.attempt(command(), ['swap', '--check']);
  read = (file) => fs.readFileSync(this.path(file), 'latin1');
  git = (...args) => this.run('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args]);

  commit() {
    for (const args of [
      ['init', '-q'],
      ['add', '-A'],
      ['commit', '-qm', 'step'],
    ])
      this.git(...args);
  }

  /** Installs, swaps and installs again. */
  swapped() {
    this.manage();
    this.output = this.swap('--write');
    this.manage();
    return this;
  }

  /** What git has of it, on a machine with empty caches. */
  clone() {
    this.commit();
    const clone = new App(this.title);
    this.git('checkout-index', '-af', `--prefix=${clone.folder}/`);
    return clone;
  }
}

module.exports = { App, MANAGERS, RANGES, GIVES_ASYNC, openRegistry, closeRegistry };
