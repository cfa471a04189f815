'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { engine } = require('../../scripts/engines');
const { withPackage, root } = require('../support/project');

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
    'Node 24': engine('node24'),
  };
  for (const [title, node] of Object.entries(runtimes)) {
    it(`serves each major to require and import, by -r and --import, on ${title}`, () => {
      for (const [release, major] of Object.entries(RELEASES)) {
        for (const [flag, file] of [
          ['-r', 'app.js'],
          ['--import', 'app.js'],
          ['-r', 'app.mjs'],
          ['--import', 'app.mjs'],
        ]) {
          expect(project.run(node, [flag, 'async-classic/register', `${release}/${file}`])).to.equal(
            `${major} true true async`,
          );
        }
      }
    });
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
    'Node 8': engine('node8'),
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

  const LOADED =
    "Object.keys(require.cache).some((file) => file.includes('/node_modules/async/')) ? 'left' : 'served'";
  const inFolder = (folder, preload, script) =>
    project
      .write({ [`${folder}/app.js`]: script })
      .node('-r', `async-classic/${preload}`, `${folder}/app.js`);

  for (const preload of ['register', 'exact/register', 'debug']) {
    it(`${preload} follows the quirks of a release`, () => {
      fs.cpSync(path.join(root, 'node_modules/async-3.2.0'), project.path('early/node_modules/async'), {
        recursive: true,
      });
      const script = `const order = []; require('async').setImmediate(() => console.log([...order, ${LOADED}].join()));
        Promise.resolve().then(() => order.push('microtask'));`;
      expect(inFolder('early', preload, script)).to.equal('microtask,served');
    });

    it(`${preload} leaves other releases alone, and other modules of that name`, () => {
      project.write({
        'old/node_modules/async/package.json': { name: 'async', version: '2.1.4' },
        'old/node_modules/async/index.js': 'exports.own = true;',
        'alias/node_modules/async/package.json': { name: 'neo-async', version: '2.6.2' },
        'alias/node_modules/async/index.js': 'exports.own = true;',
        'file/node_modules/async.js': 'exports.own = true;',
      });
      const script =
        "import('async').then(({ own }) => console.log(own, require('async').own), () => console.log(true, require('async').own))";
      for (const folder of ['old', 'alias', 'file'])
        expect(inFolder(folder, preload, script), folder).to.equal('true true');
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
