'use strict';
const { execFile } = require('node:child_process');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { promisify } = require('node:util');
const { expect } = require('chai');
const { Project, withPackage, tarballs, root } = require('../support/project');

const RELEASES = { async01: 0, async02: 0, async09: 0, async10: 0, async1: 1, async2: 2, async3: 3 };

/** Says which of our entry points `async` is, by what only that one has. */
const IDENTIFY = `(async) => (async.nodeify ? 3 : !async.parallel([])?.then ? 'async itself' : async.during && async.iterator ? 1 : async.iterator ? 0 : 2)`;

describe('register', () => {
  let project;
  before(() => {
    project = withPackage();
    for (const release of Object.keys(RELEASES)) {
      fs.cpSync(path.join(root, 'node_modules', release), project.path(`${release}/node_modules/async`), {
        recursive: true,
      });
      project.write({
        [`${release}/app.js`]: `const async = require('async');
          console.log((${IDENTIFY})(async), typeof require('async/series') === 'function', require('async/lib/async.js') === async, require('async/package.json').name);`,
        [`${release}/app.mjs`]: `import async, { map } from 'async'; import series from 'async/series.js';
          console.log((${IDENTIFY})(async), typeof series === 'function', map === async.map, 'async');`,
      });
    }
  });

  const runtimes = {
    'Node 20': process.execPath,
    'Node 24': path.join(__dirname, 'tools/node_modules/node24/bin/node'),
  };
  for (const [title, node] of Object.entries(runtimes)) {
    for (const preload of ['register', 'debug']) {
      it(`serves each major to require and import, by -r and --import: ${preload} on ${title}`, () => {
        for (const [release, major] of Object.entries(RELEASES)) {
          for (const [flag, file] of [
            ['-r', 'app.js'],
            ['--import', 'app.js'],
            ['-r', 'app.mjs'],
            ['--import', 'app.mjs'],
          ]) {
            expect(project.run(node, [flag, `async-classic/${preload}`, `${release}/${file}`])).to.equal(
              `${major} true true async`,
            );
          }
        }
      });
    }
  }

  it('follows the installed version of 0.x', () => {
    const script = `const async = require('async'); const seen = [];
      const memoized = async.memoize((key, callback) => callback());
      memoized(1, () => memoized(1, () => seen.push('at once')));
      try { async.forEach([1, 2], (n, next) => (next(), next()), () => {}); seen.push('twice'); } catch {}
      console.log([...seen, !!async.eachOf].join());`;
    for (const release of ['async01', 'async02', 'async09', 'async10']) {
      project.write({ [`${release}/early.js`]: script });
      for (const preload of ['register', 'exact/register', 'debug'])
        expect(project.node('-r', `async-classic/${preload}`, `${release}/early.js`)).to.equal(
          project.node(`${release}/early.js`),
        );
    }
  });

  for (const [title, node] of Object.entries({
    ...runtimes,
    'Node 8': path.join(__dirname, 'tools/node_modules/node8/bin/node'),
  })) {
    it(`exact/register serves each major its exact entry on ${title}`, () => {
      const preload = project.path('node_modules/async-classic/exact/register.js');
      const entries = {
        async01: 'v0.1',
        async02: 'v0.2',
        async09: 'v0',
        async10: 'v1.0',
        async1: 'v1',
        async2: 'v2',
        async3: 'v3',
      };
      for (const [release, entry] of Object.entries(entries)) {
        project.write({
          [`${release}/exact.js`]: `const async = require('async');
            const paths = ${RELEASES[release] > 1} ? require('async/series') === async.series : true;
            async.queue((task, next) => async.mapSeries([task], (n, end) => end(null, n + 1), next), 1).push(1, (error, results) =>
              console.log([async === require('async-classic/exact/${entry}'), paths, require('async/package.json').name, results].join()));`,
          [`${release}/exact.mjs`]: `import async from 'async'; import ours from 'async-classic/exact/${entry}'; console.log(async === ours);`,
        });
        expect(project.run(node, ['-r', preload, `${release}/exact.js`])).to.equal('true,true,async,2');
        if (title !== 'Node 8')
          expect(project.run(node, ['-r', preload, `${release}/exact.mjs`])).to.equal('true');
      }
      const script =
        "require('async/package.json').version + require('async-classic/exact/v2/package.json').version";
      expect(project.run(node, ['-r', preload, '-p', script])).to.equal('3.2.62.6.4');
    });
  }

  it('serves async 3 where none is installed, and leaves other names alone', () => {
    const script = `[(${IDENTIFY})(require('async')), typeof require('async_hooks').AsyncResource].join()`;
    expect(project.node('-r', 'async-classic/register', '-p', script)).to.equal('3,function');
    expect(
      project.node(
        '-r',
        'async-classic/register',
        '-e',
        "import('async').then(({ map }) => console.log(typeof map))",
      ),
    ).to.equal('function');
  });
});

describe('the overrides in the migration guide', () => {
  const guide = fs.readFileSync(path.join(root, 'docs/migrating.md'), 'utf8');
  const [fromRegistry, fromFiles] = [...guide.matchAll(/```json\n([^]*?)```/g)].map(([, text]) =>
    JSON.parse(text),
  );
  const RANGES = { old0: '~0.2.9', old1: '^1.4.0', old2: '^2.6.3', old3: '^3.2.3' };
  let server;

  /** A registry with our packages, the releases of async, and a dependent of each major. */
  before(async () => {
    const packer = new Project();
    const packFolder = (folder) =>
      packer.path(packer.run('npm', ['pack', '--silent', '--ignore-scripts', folder]).split('\n').pop());
    const dependents = Object.entries(RANGES).map(
      ([name, range]) =>
        new Project({
          'package.json': { name, version: '1.0.0', dependencies: { async: range } },
          'index.js': `module.exports = (${IDENTIFY})(require('async'));`,
        }),
    );
    const files = [
      ...Object.values(tarballs()),
      ...dependents.map(({ folder }) => packFolder(folder)),
      ...[...Object.keys(RELEASES), 'lodash'].map((name) =>
        packFolder(path.join(root, 'node_modules', name)),
      ),
    ];
    const manifests = files.map((file) =>
      JSON.parse(packer.run('tar', ['-xzOf', file, 'package/package.json'])),
    );
    server = http.createServer((request, response) => {
      const [, name, index] = request.url.split('/');
      if (index) return response.end(fs.readFileSync(files[parseInt(index)]));
      const versions = {};
      manifests.forEach((manifest, at) => {
        const dist = {
          tarball: `http://${request.headers.host}/${name}/${at}.tgz`,
          shasum: createHash('sha1').update(fs.readFileSync(files[at])).digest('hex'),
        };
        if (manifest.name === name) versions[manifest.version] = { ...manifest, dist };
      });
      response.setHeader('content-type', 'application/json');
      response.end(JSON.stringify({ name, versions, 'dist-tags': { latest: Object.keys(versions).pop() } }));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
  });
  after(() => server.close());

  for (const [title, recipe] of Object.entries({ 'a registry': fromRegistry, 'tarballs': fromFiles })) {
    it(`swap every async in a project that has it installed, from ${title}`, async () => {
      const dependencies = {
        async: '^2.6.0',
        ...Object.fromEntries(Object.keys(RANGES).map((name) => [name, '1.0.0'])),
      };
      const project = new Project({ 'package.json': { name: 'app', dependencies } });
      const registry = `--registry=http://127.0.0.1:${server.address().port}`;
      const install = () =>
        promisify(execFile)(
          'npm',
          ['install', '--no-audit', registry, '--cache', project.path('.cache'), '--prefix', project.folder],
          { cwd: project.folder },
        );
      const served = () =>
        project.node(
          '-p',
          `[(${IDENTIFY})(require('async')), ...${JSON.stringify(Object.keys(RANGES))}.map(require)].join()`,
        );
      await install();
      expect(served()).to.match(/^(async itself,){4}/);

      for (const file of Object.values(tarballs()))
        fs.cpSync(file, project.path(`vendor/${path.basename(file)}`));
      project.write({
        'package.json': { name: 'app', ...recipe, dependencies: { ...dependencies, ...recipe.dependencies } },
      });
      for (const stale of ['node_modules', 'package-lock.json'])
        fs.rmSync(project.path(stale), { recursive: true });
      await install();
      expect(served()).to.equal('2,0,1,2,3');
      expect(project.node('-p', "require('async/during') === require('async').during")).to.equal('true');
    });
  }
});
