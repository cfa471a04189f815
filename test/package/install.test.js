'use strict';
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { sourceOf } = require('../../scripts/layout');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { MAJORS, manifestFor } = require('../../scripts/layout');
const { blocksOf, read } = require('../docs/examples');
const { Project, withPackage, tarballs, root } = require('../support/project');

const example = (name) => fs.readFileSync(path.join(root, 'examples', name), 'utf8');

function expectDemoToRun(project, name = 'async-classic') {
  project.write({ 'demo.js': example('hash-files.js').replace('async-classic', name) });
  const [byCallback, awaited] = project.node('demo.js', path.join(root, 'examples')).split('\n');
  expect(byCallback).to.match(/^callback: [1-9]\d* files/);
  expect(awaited.replace('await', 'callback')).to.equal(byCallback);
}

describe('the package', () => {
  it('has the fields that its layout calls for, and no dependencies', () => {
    expect(require('../../package.json'), 'package.json (run npm run manifest)')
      .to.deep.include(manifestFor(MAJORS[0]))
      .and.not.have.property('dependencies');
  });

  it('installs from npm pack, also under the alias async', () => {
    const project = new Project();
    const file = project.run('npm', ['pack', '--silent', '--ignore-scripts', root]).split('\n').pop();
    expectDemoToRun(project.install(file));
    expectDemoToRun(project.install(`async@file:${file}`), 'async');
    expect(project.node('-p', "require('async/series') === require('async').series")).to.equal('true');
  });

  it('installs from a git URL', () => {
    expectDemoToRun(new Project().install(`git+file://${root}`));
  });

  it("works by the README's commands, one after another, and for a teammate", () => {
    const project = new Project({
      'app/package.json': {},
      'app/app.js': "require('async').series([], () => console.log('ran'));",
    });
    const blocks = blocksOf('README.md', 'sh')
      .map(({ code }) => code)
      .filter((code) => !code.includes('npm ci &&'));
    const script = [
      'cd app',
      'npm install async@2.6.4',
      ...blocks,
      'rm -r ../async-classic node_modules',
      'npm ci',
      ...blocks.filter((code) => code.startsWith('node ')),
      `node -p "require('async/package.json').name"`,
    ].join('\n');
    const output = project.run('bash', ['-ec', script], {
      REPOSITORY: `file://${root}`,
      PATH: `${project.path('global/bin')}:${process.env.PATH}`,
      npm_config_prefix: project.path('global'),
      npm_config_prefer_offline: 'true',
    });
    expect(output.match(/^(ran|async-classic-v2)$/gm)).to.eql(['ran', 'ran', 'async-classic-v2']);
  });

  it('has no install script, and about the size that the README gives', () => {
    const folder = withPackage().path('node_modules/async-classic');
    const files = fs
      .readdirSync(folder, { recursive: true })
      .map((file) => fs.statSync(path.join(folder, file)))
      .filter((stats) => stats.isFile());
    const [, megabytes, count] = /about ([\d.]+) MB in ([\d,]+) files/.exec(read('README.md'));
    expect(require(`${folder}/package.json`)).to.not.have.property('scripts');
    expect(files.length).to.be.closeTo(Number(count.replace(',', '')), 100);
    expect(files.reduce((sum, { size }) => sum + size, 0) / 1e6).to.be.closeTo(Number(megabytes), 0.1);
  });

  it('is clean under publint and arethetypeswrong', async () => {
    const { publint } = await import('publint');
    const project = new Project();
    const tool = (name, ...args) => project.run(path.join(root, 'node_modules/.bin', name), args);
    // A `require` of one function must give that function, so this file is CommonJS. It leads to modules that can be shaken.
    const isIntended = ({ code, path: keys }) =>
      code === 'EXPORTS_MODULE_SHOULD_BE_ESM' && keys.at(-1) === 'browser';
    for (const tarball of MAJORS.map(({ name }) => tarballs()[name])) {
      const pack = { tarball: new Uint8Array(fs.readFileSync(tarball)).buffer };
      const { messages } = await publint({ pack, strict: true, level: 'warning' });
      expect(messages.filter((message) => !isIntended(message))).to.eql([]);
      const subpaths = [
        '.',
        'v0',
        'v0.2',
        'exact/v3',
        'exact/v0',
        'exact/v2/mapLimit',
        'exact/register',
        'v1',
        'v2',
        'fp',
        'sequence',
        'durable',
        'jest',
        'vitest',
        'register',
        'debug',
        'mapLimit',
        'v2/mapLimit',
        'v1/auto',
      ];
      expect(tool('attw', tarball, '--entrypoints', ...subpaths)).to.include('No problems found');
    }
  });

  it('is ready for npm publish, and so is every other package', () => {
    const project = new Project();
    for (const [name, tarball] of Object.entries(tarballs())) {
      const { status, stdout, stderr } = project.attempt('npm', ['publish', '--dry-run', tarball]);
      expect([status, stdout.trim().split('@')[0]], stderr).to.eql([0, `+ ${name}`]);
      expect(stderr).to.not.include('auto-corrected');
    }
  });

  it('passes the tests of its source as ES modules', () => {
    const project = new Project();
    const entryPoints = [
      'index',
      'v0/index',
      'v0/default',
      'v1/index',
      'v1/default',
      'v2/index',
      'v2/default',
      'fp/index',
      'sequence/index',
      'queues/limits/lanes',
      'queues/limits/ranking',
    ].map((file) => path.join(root, `dist/esm/${sourceOf(file)}.js`));
    // The exact entries have no such modules.
    fs.cpSync(path.join(root, 'dist/exact'), project.path('compat/exact'), { recursive: true });
    esbuild.buildSync({
      entryPoints,
      bundle: true,
      format: 'cjs',
      outdir: project.folder,
      tsconfigRaw: { compilerOptions: { alwaysStrict: true } },
    });
    const folders =
      'adapters,collections,comparison,core,flow,queues,addons/fp,addons/sequence,compat/v0,compat/v1,wrappers';
    const mocha = [
      require.resolve('mocha/bin/mocha.js'),
      '-r',
      require.resolve('tsx/cjs'),
      '--no-config',
      '-R',
      'dot',
      '-t',
      '60000',
      '-r',
      `${root}/test/support/setup.js`,
    ];
    expect(
      project.run(process.execPath, [...mocha, `${root}/test/{${folders}}/**/*.test.js`], {
        LIBRARY: project.folder,
      }),
    ).to.match(/\d{3} passing/);
  });
});

describe('the installed package', () => {
  let project;
  before(() => (project = withPackage()));

  it('gives each function of each major alone, to require and import, with and without .js', () => {
    project.write({
      'each.mjs': `
        import assert from 'node:assert/strict';
        import { createRequire } from 'node:module';
        const require = createRequire(import.meta.url);
        let checked = 0;
        for (const entry of ['async-classic', ...['v2', 'v1', 'v0', 'exact/v3', 'exact/v2'].map((name) => 'async-classic/' + name)]) {
          const imported = await import(entry);
          assert.equal(imported.default, require(entry));
          for (const [name, fn] of Object.entries(require(entry)).filter(([key]) => key !== 'default')) {
            assert.equal(typeof fn, 'function');
            assert.equal(imported[name], fn);
            assert.equal(require(entry).default[name], fn);
            for (const file of [name, name + '.js']) {
              assert.equal(require(entry + '/' + file), fn);
              assert.equal((await import(entry + '/' + file)).default, fn);
              checked++;
            }
          }
        }
        console.log(checked);`,
    });
    expect(Number(project.node('each.mjs'))).to.be.above(2 * (103 + 98 + 70 + 55 + 103 + 98));
  });

  it('gives require a plain object that sinon can stub', () => {
    const script = `const async = require('async-classic');
      require(${JSON.stringify(require.resolve('sinon'))}).stub(async, 'map').returns('stubbed');
      [async.map(), Object.getPrototypeOf(async) === Object.prototype].join()`;
    expect(project.node('-p', script)).to.equal('stubbed,true');
  });

  it('loads the main entry as one bundle behind a stub', () => {
    expect(project.node('-p', "require('async-classic'), Object.keys(require.cache).length")).to.equal('2');
  });

  it('says what to install for the durable queue', () => {
    const script =
      "try { require('async-classic/durable').durableQueue('q', { connection: {} }) } catch (error) { error.message }";
    expect(project.node('-p', script)).to.include('npm install bullmq ioredis');
  });

  it('bundles for a browser without a Node module, and without what is not imported', () => {
    const bundle = (contents) =>
      esbuild.buildSync({ stdin: { contents, resolveDir: project.folder }, bundle: true, write: false })
        .outputFiles[0].text;
    expect(bundle("import all from 'async-classic'; console.log(all)"))
      .to.include('rateLimit')
      .and.not.include('coroutine');
    expect(bundle("import mapLimit from 'async-classic/mapLimit'; console.log(mapLimit)")).to.not.match(
      /rateLimit|ERR_QUEUE_FULL/,
    );
  });

  it('finishes 2,000 requests to a server that limits and fails, and stops at Ctrl-C', async () => {
    project.write({ 'client.js': example('polite-client.js') });
    const printed = project.node('client.js');
    expect(printed).to.match(/^2000 right answers after \d{2,3} retries\n2 pauses/);
    // When a host asks for a pause, its five other slots may each have a request on the way.
    expect(Number(/(\d+) requests arrived/.exec(printed)[1])).to.be.at.most(2 * 5);
    const child = spawn(process.execPath, ['client.js'], { cwd: project.folder });
    const output = child.stdout.toArray();
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect([(await once(child, 'close'))[0], (await output).join('').trim()]).to.eql([
      130,
      'stopped: interrupted',
    ]);
  });
});
