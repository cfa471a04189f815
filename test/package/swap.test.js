'use strict';
const fs = require('node:fs');
const { expect } = require('chai');
const { Project, command, tarballs } = require('../support/project');
const { App, MANAGERS, RANGES, GIVES_ASYNC, openRegistry, closeRegistry } = require('./managers');

const OWN = 'async/package.json';
const needing = (...names) => Object.fromEntries(names.map((name) => [name, '1.0.0']));
const appWith = (title, dependencies, more = {}, files = {}) =>
  new App(title, { 'package.json': { name: 'app', private: true, dependencies, ...more }, ...files });

/** A project with the workspaces `api`, which is on async 0.9, and `web`. */
const withWorkspaces = (title, dependencies = {}, more = {}) =>
  appWith(
    title,
    dependencies,
    { workspaces: ['packages/*'], ...more },
    {
      'packages/api/package.json': {
        name: 'api',
        version: '1.0.0',
        dependencies: { async: '~0.9.0', old2: '1.0.0' },
      },
      'packages/api/index.js': GIVES_ASYNC,
      'packages/api/old2.js': "module.exports = require('old2');",
      'packages/web/package.json': { name: 'web', version: '1.0.0', dependencies: needing('old3') },
      ...(title === 'pnpm' && { 'pnpm-workspace.yaml': '# Ours.\npackages:\n  - packages/*\noverrides:\n' }),
    },
  );
const API = { './packages/api': '0.9.2 ours', './packages/api/old2': '2.6.4 ours' };

describe('async-classic swap', () => {
  before(() => openRegistry([0, 1, 2, 3].map((major) => tarballs()[`async-classic-exact-v${major}`])));
  after(closeRegistry);

  for (const title of Object.keys(MANAGERS)) {
    const isNpm = title.startsWith('npm');
    const overrides = /Yarn/.test(title) ? 'resolutions' : 'overrides';

    describe(`with ${title}`, () => {
      it('plans, swaps, checks and undoes', () => {
        const names = [...Object.keys(RANGES), 'bundling', 'peering'];
        const dependencies = { async: '^3.0.0', ...needing(...names), pinned: '1.0.0' };
        const app = withWorkspaces(
          title,
          dependencies,
          title === 'pnpm' ? {} : { [overrides]: { pinned: '1.0.0' } },
        );
        app.write({
          'package.json': `${JSON.stringify(JSON.parse(app.read('package.json')), null, '\t')}\n`.replaceAll(
            '\n',
            '\r\n',
          ),
        });
        const loads = (where) => where.loads(OWN, './packages/api', ...names);
        app.manage();
        const before = loads(app);
        const files = ['package.json', app.lockfile, ...(title === 'pnpm' ? ['pnpm-workspace.yaml'] : [])];
        const texts = files.map(app.read);
        app.commit();

        expect(app.swap())
          .to.include('old0@1.0.0, which asks for ~0.2.9, will get a stand-in')
          .and.match(/prying@1\.0\.0.*left alone: index\.js imports async\/internal/)
          .and.match(/bundling@1\.0\.0.*left alone: it bundles its async/);
        expect(app.check())
          .to.include({ status: 1 })
          .and.property('stderr')
          .include('old0@1.0.0 loads the real async 0.2.10');
        expect(app.git('status', '--short')).to.equal('');

        app.swap('--write');
        app.swap('--write');
        expect(app.check().status, 'before the install').to.equal(1);
        app.manage();
        // Yarn 1 cannot part `old2` from `prying`, which has the same version.
        const left = ['prying', 'bundling', ...(title === 'Yarn 1' ? ['old2'] : [])];
        const swapped = Object.fromEntries(
          Object.entries(before).map(([name, loaded]) => [
            name,
            left.includes(name) ? loaded : loaded.replace('real', 'ours'),
          ]),
        );
        expect(loads(app)).to.eql(swapped);
        expect(app.swap('--check')).to.include('Every async that can be swapped is.');
        const clone = app.clone();
        app.swap('--write');
        expect(app.git('status', '--short')).to.equal('');
        clone.manage(clone.frozen);
        expect(loads(clone)).to.eql(swapped);

        app.swap('--undo');
        expect(app.read('package.json')).to.equal(texts[0]);
        app.manage();
        expect(app.swap('--undo')).to.equal('There is no swap to undo.');
        expect(loads(app)).to.eql(before);
        expect(files.map(app.read)).to.eql(texts);
      });

      const alone = {
        'npm': ['ci -w api --omit=dev', 'ci --install-strategy=linked'],
        'npm 8': ['ci -w api --omit=dev'],
        'npm 10': ['ci -w api --omit=dev'],
        'pnpm': [
          'install --frozen-lockfile --filter api',
          'install --config.enable-global-virtual-store=true',
        ],
        'Yarn 1': [['install --frozen-lockfile', 'packages/api']],
        'Bun': ['install --filter api'],
      };
      it('installs one workspace, or in another layout', () => {
        const app = withWorkspaces(title).swapped();
        for (const way of alone[title] ?? ['workspaces focus api']) {
          const clone = app.clone();
          app.write({ step: String(way) });
          clone.manage(...[way].flat());
          expect(clone.loads(...Object.keys(API)), way).to.eql(API);
        }
      });

      it('keeps the swap through an update, or says that it does not', () => {
        const app = appWith(title, needing('old1', 'old3', 'loose')).swapped();
        const update = { 'Yarn 1': 'upgrade' }[title] ?? (/Yarn/.test(title) ? 'up -R async' : 'update');
        app.manage(update);
        const isKept = !/^(Yarn 1|Bun|npm)/.test(title);
        const loaded = app.loads('old1', 'old3', 'loose');
        expect(Object.values(loaded).map(parseFloat)).to.eql([1.5, 3.2, 3.2]);
        expect(/(update|upgrade)`.* brings the real async back/.test(app.output)).to.equal(!isKept);
        if (isKept) expect(loaded).to.eql({ old1: '1.5.2 ours', old3: '3.2.6 ours', loose: '3.2.6 ours' });
        expect(app.check().status).to.equal(Object.values(loaded).join().includes('real') ? 1 : 0);
      });

      if (isNpm || /^Yarn(?! 1)/.test(title))
        it('warns of another command that brings the real async back', () => {
          const app = appWith(title, { async: '^3.0.0', ...needing('old1', 'old3') }).swapped();
          const step = isNpm ? 'dedupe' : 'up async';
          expect(app.output).to.include(`${step}\` brings the real async back`);
          app.manage(step);
          expect([
            Object.values(app.loads(OWN, 'old1', 'old3'))
              .join()
              .includes('real'),
            app.check().status,
          ]).to.eql([true, 1]);
        });

      it('gives a later install the major that it asks for, and notices it', () => {
        const app = appWith(title, { async: '^2.6.0' }).swapped();
        app.manage(`${isNpm ? 'install' : 'add'} async@3 old1`);
        expect(app.loads(OWN, 'old1')).to.eql({ [OWN]: '3.2.6 real', old1: '1.5.2 real' });
        expect(app.check())
          .to.include({ status: 1 })
          .and.property('stderr')
          .include('old1@1.0.0 loads the real async 1.5.2');
        expect(app.swapped().loads(OWN, 'old1')).to.eql({ [OWN]: '3.2.6 ours', old1: '1.5.2 ours' });
        expect(app.check().status).to.equal(0);
      });

      it('loads a package that is added later and needs async/internal, and then gives it the real one', () => {
        const app = appWith(title, { async: '^2.6.0' }).swapped();
        app.manage(`${isNpm ? 'install' : 'add'} prying`);
        expect(app.check().status).to.equal(app.loads('prying').prying === '2.6.4 ours' ? 1 : 0);
        expect(app.swapped().loads('prying')).to.eql({ prying: '2.6.4 real' });
        expect(app.check().status).to.equal(0);
      });

      it("honours the user's override of async", () => {
        const own = { async: '3.2.0' };
        const app = appWith(
          title,
          needing('old2', 'old3'),
          title === 'pnpm' ? {} : { [overrides]: own },
          title === 'pnpm' ? { 'pnpm-workspace.yaml': 'overrides:\n  async: 3.2.0\n' } : {},
        );
        expect(app.swapped().loads('old2', 'old3')).to.eql({ old2: '3.2.0 ours', old3: '3.2.0 ours' });
        expect(app.swap('--check')).to.include('Every async');
        app.swap('--undo');
        app.manage();
        expect(app.loads('old2')).to.eql({ old2: '3.2.0 real' });
      });
    });
  }

  it('takes effect under npm after a file was added to a workspace', () => {
    const app = withWorkspaces('npm');
    app.manage();
    for (const [flag, loaded] of Object.entries({ '--write': '0.9.2 ours', '--undo': '0.9.2 real' })) {
      app.write({ [`packages/api/${flag}.js`]: '' });
      fs.utimesSync(app.path('node_modules/.package-lock.json'), 1, 1);
      app.swap(flag);
      app.manage();
      expect(app.loads('./packages/api')).to.eql({ './packages/api': loaded });
    }
  });

  it('takes out the overrides that 3.102.0 gave npm', () => {
    const app = appWith('npm 10', needing('old0', 'old3'));
    app.manage();
    const manifest = app.read('package.json');
    app.swap('--write');
    const tarball = fs.readdirSync(app.path('.async-classic')).find((name) => name.startsWith('async-3.2.6'));
    const record = { file: 'package.json', keys: ['async@3.2.6'], original: btoa(manifest) };
    app.write({
      'package.json': {
        ...JSON.parse(manifest),
        overrides: { 'async@3.2.6': `file:.async-classic/${tarball}` },
      },
      '.async-classic/undo.json': { ...JSON.parse(app.read('.async-classic/undo.json')), overrides: record },
    });
    expect(app.check().stderr).to.include('An earlier swap left overrides');
    app.swap('--write');
    app.manage(app.frozen);
    expect([app.read('package.json'), app.check().status]).to.eql([manifest, 0]);
    expect(app.loads('old0', 'old3')).to.eql({ old0: '0.2.10 ours', old3: '3.2.6 ours' });
    expect(app.node('-p', "require.resolve('async/LICENSE', { paths: ['node_modules/old0'] })")).to.include(
      'LICENSE',
    );
  });

  for (const flag of ['--write', '--undo']) {
    it(`gives back with ${flag} the range that \`pnpm update\` wrote over`, () => {
      const app = appWith('pnpm', { async: '>=2.6.0 <3' }).swapped();
      const manifest = app.read('package.json');
      const tarball = fs.readdirSync(app.path('.async-classic')).find((name) => name.endsWith('.tgz'));
      app.write({ 'package.json': manifest.replace('>=2.6.0 <3', `file:.async-classic/${tarball}`) });
      expect(app.check().stderr).to.include('has the path of a stand-in');
      app.swap(flag);
      app.manage();
      expect([app.read('package.json'), app.loads(OWN)]).to.eql([
        manifest,
        { [OWN]: flag === '--undo' ? '2.6.4 real' : '2.6.4 ours' },
      ]);
    });
  }

  it('names an async under an alias, and passes the check without the development dependencies', () => {
    const devDependencies = { async: '^3.0.0' };
    const app = appWith('npm', { second: 'npm:async@2.6.0', old1: '1.0.0' }, { devDependencies }).swapped();
    app.manage('ci --omit=dev');
    expect(app.swap('--check')).to.include('second (async 2.6.0) is left alone');
    const bare = appWith('npm', {}, { devDependencies }).swapped();
    bare.manage('ci --omit=dev');
    expect(bare.check().status).to.equal(0);
  });

  it('passes the check without a development dependency that it left alone', () => {
    const app = appWith('npm', needing('old3'), { devDependencies: needing('prying') }).swapped();
    app.manage('ci --omit=dev');
    expect(app.check().status).to.equal(0);
  });

  it("gives an import under Plug'n'Play the major that is installed, with the preload", () => {
    const program =
      "import async from 'async'; let n = 0; async.whilst(() => n < 3, (next) => next(null, ++n), () => console.log(n));";
    const dependencies = { 'async': '2.6.4', 'async-classic': `file:${tarballs()['async-classic']}` };
    const app = appWith("Yarn with Plug'n'Play", dependencies, {}, { 'a.mjs': program });
    app.manage();
    expect(app.manage('node -r async-classic/exact/register a.mjs')).to.equal('3');
  });

  it('prints its version', () => {
    expect(new Project().run(command(), ['--version'])).to.equal(require('../../package.json').version);
  });

  it('works from what `pnpm deploy` copies', () => {
    const app = withWorkspaces('pnpm').swapped();
    const target = new App('pnpm');
    app.manage(`--filter api deploy --legacy ${target.path('api')}`);
    fs.rmSync(app.folder, { recursive: true });
    expect(Object.values(target.loads('./api', './api/old2'))).to.eql(Object.values(API));
  });

  it('works from node_modules alone, and says what a Dockerfile and .gitignore need', () => {
    const files = {
      'Dockerfile': 'COPY package*.json ./\nRUN npm ci\n',
      '.gitignore': 'node_modules\n.*\n*.tgz\n',
    };
    const app = appWith('npm', needing('old2'), {}, files);
    app.commit();
    expect(app.swapped().output).to.include('\nCOPY .async-classic ./.async-classic\n');
    app.write({ '.gitignore': `${files['.gitignore']}${app.output.match(/^!.*/gm).join('\n')}` });
    app.commit();
    expect(app.git('ls-files', '.async-classic').split('\n')).to.have.length(2);
    expect(app.swap()).to.not.include('Git ignores');
    const stage = new App('npm');
    fs.renameSync(app.path('node_modules'), stage.path('node_modules'));
    fs.rmSync(app.folder, { recursive: true });
    expect(stage.loads('old2')).to.eql({ old2: '2.6.4 ours' });
  });

  it('names a release that is not supported, and an update that is', () => {
    const app = appWith('npm', { async: '2.1.4' });
    app.manage();
    expect(app.swap()).to.include('async 2.1.4 is not supported; nor is any release in its range');
    app.write({ 'package.json': app.read('package.json').replace('2.1.4', '^2.1.0') }).manage();
    expect(app.swap('--write'))
      .to.include('an update to 2.6.4, within its range')
      .and.include('nothing to swap');
    expect(app.check().status).to.equal(0);
  });

  it('leaves the async of a dependency with a shrinkwrap', () => {
    const packages = {
      'node_modules/a': { version: '1.0.0', hasShrinkwrap: true, dependencies: { async: '3' } },
      'node_modules/a/node_modules/async': { version: '3.2.6' },
    };
    expect(new App('npm', { 'package-lock.json': { packages } }).swap()).to.match(
      /a@1.0.0.*left alone.*shrinkwrap/,
    );
  });

  it('leaves the project around a nested one alone', () => {
    const app = appWith(
      'npm',
      needing('old3'),
      {},
      { 'inner/package.json': { dependencies: { async: '2' } } },
    );
    app.manage();
    const { status, stderr } = app.attempt('sh', ['-c', 'cd inner && "$0" swap --write', command()]);
    expect([status, fs.existsSync(app.path('.async-classic'))]).to.eql([2, false]);
    expect(stderr).to.match(/no lockfile in .*inner/);
  });

  it('can be run again or undone after a kill at any point', () => {
    const killer = `const fs = require('fs'), { renameSync } = fs; let left = Number(process.env.RENAMES);
      fs.renameSync = (...args) => (left-- || process.kill(process.pid, 'SIGKILL'), renameSync(...args));`;
    const app = appWith('npm', needing('old1', 'old3'), {}, { 'killer.js': killer });
    app.manage();
    app.commit();
    const state = () => [app.git('status', '--short', '-uall'), app.git('diff')];
    app.swap('--write');
    const whole = state();
    app.swap('--undo');
    const killAt = (RENAMES) =>
      app.attempt(process.execPath, ['-r', './killer.js', command(), 'swap', '--write'], { RENAMES });
    for (let renames = 0; renames < 4; renames++) {
      expect(killAt(renames).signal).to.equal('SIGKILL');
      app.swap('--write');
      expect(state()).to.eql(whole);
      app.swap('--undo');
      killAt(renames);
      app.swap('--undo');
      expect(state()).to.eql(['', '']);
    }
  });

  it('can be made without the command, by overrides to the exact packages', () => {
    const overrides = Object.fromEntries(
      [0, 1, 2, 3].map((major) => [`async@${major}`, `npm:async-classic-exact-v${major}@${major}`]),
    );
    const app = appWith('npm', needing('old0', 'old1', 'old2', 'old3'), { overrides });
    app.manage();
    const loaded = Object.values(app.loads('old0', 'old1', 'old2', 'old3'));
    expect(loaded.map((each) => each.replace(/\..* /, ' '))).to.eql(['0 ours', '1 ours', '2 ours', '3 ours']);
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
    'npm-shrinkwrap.json is published': { 'npm-shrinkwrap.json': lock },
    'package-lock=false': { 'package-lock.json': lock, '.npmrc': 'package-lock=false\n' },
    'has format 3': { 'package-lock.json': lock, '.async-classic/undo.json': { format: 3 } },
  })) {
    it(`writes nothing, and names the cause: ${cause}`, () => {
      const project = new Project(files);
      const listing = fs.readdirSync(project.folder);
      expect(project.attempt(command(), ['swap', '--write']))
        .to.include({ status: 2 })
        .and.property('stderr')
        .include(cause);
      expect(fs.readdirSync(project.folder)).to.eql(listing);
    });
  }

  for (const [title, dependencies] of Object.entries({
    itself: { async: '^2.6.0' },
    'a dependency': needing('old2'),
  })) {
    it(`holds under npm's omit-lockfile-registry-resolved, for the async of ${title}`, () => {
      const omitting = (app) => (
        fs.writeFileSync(`${app.home}/.npmrc`, 'omit-lockfile-registry-resolved=true'),
        app
      );
      const app = omitting(appWith('npm', dependencies));
      const npmrc = app.read('.npmrc');
      app.manage();
      app.manage(`exec -- ${command()} swap --write`);
      app.manage();
      const clone = omitting(app.clone());
      clone.manage(clone.frozen);
      expect([clone.loads(OWN), clone.check().status]).to.eql([{ [OWN]: '2.6.4 ours' }, 0]);
      app.swap('--undo');
      expect(app.read('.npmrc')).to.equal(npmrc);
    });
  }

  it('falls back to the real async where only a colleague omits the paths', () => {
    const app = appWith('npm', { async: '^2.6.0' }).swapped();
    app.manage('install --omit-lockfile-registry-resolved');
    app.manage(app.frozen);
    expect([app.loads(OWN), app.check().status]).to.eql([{ [OWN]: '2.6.4 real' }, 1]);
  });

  it('leaves `npm audit` reporting the release that was replaced', () => {
    const app = appWith('npm', { async: '2.6.0' }).swapped();
    expect(JSON.parse(app.manage('audit --json --audit-level=none')).vulnerabilities).to.have.keys('async');
  });

  it('swaps again under Bun after an undo that was never installed', () => {
    const app = appWith('Bun', needing('old2')).swapped();
    app.swap('--undo');
    app.swap('--write');
    app.manage();
    expect([app.loads('old2'), app.check().status]).to.eql([{ old2: '2.6.4 ours' }, 0]);
  });

  for (const [flag, loaded] of Object.entries({ '--write': '2.6.4 ours', '--undo': '2.6.4 real' })) {
    it(`takes over a swap of format 1 with ${flag}`, () => {
      const app = appWith('npm', needing('old2')).install(tarballs()['async-classic']);
      const lock = JSON.parse(app.read('package-lock.json'));
      const [real, folder] = [lock.packages['node_modules/async'], '.async-classic/async-2.6.4'];
      const manifest = { version: '2.6.4', license: 'MIT', dependencies: real.dependencies };
      Object.assign(lock.packages, {
        [folder]: manifest,
        'node_modules/async': { resolved: folder, link: true },
      });
      app.write({
        'package-lock.json': lock,
        '.async-classic/undo.json': { entries: { '2.6.4': { '': real } } },
        [`${folder}/package.json`]: manifest,
        [`${folder}/index.js`]: "module.exports = require('async-classic/exact/v2');\n",
      });
      app.manage(app.frozen);
      expect(app.check().status).to.equal(0);
      app.swap(flag);
      expect(app.loads('old2'), 'before the install').to.have.property('old2');
      app.manage();
      expect(app.loads('old2')).to.eql({ old2: loaded });
      app.swap(flag);
      expect(fs.existsSync(app.path(folder))).to.equal(false);
    });
  }
});
