'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const acorn = require('acorn');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { engine } = require('../../scripts/engines');
const { ADAPTERS } = require('../../scripts/layout');
const { blocksOf } = require('../docs/examples');
const { ENGINES, PROMISE, runOn } = require('../support/es5');
const { Project, root, tarballs, withPackage } = require('../support/project');

const SCRIPTS = {
  ...Object.fromEntries(
    ['', '-v2', '-v1', '-v0'].map((major) => [`async-classic${major}`, 'dist/async.min.js']),
  ),
  ...Object.fromEntries(
    [3, 2, 1, 0].map((major) => [`async-classic-exact-v${major}`, `${major ? 'dist' : 'lib'}/async.js`]),
  ),
};

/** Runs the tasks one by one, and prints what each gives. */
const program = (tasks) => `function later(n, cb) { setTimeout(function () { cb(null, n); }, 1); }
(function next(tasks) {
  if (!tasks.length) return finish();
  tasks[0](function (error, result) { console.log(error ? error.message : JSON.stringify(result)); next(tasks.slice(1)); });
})([${Object.keys(tasks).map((code) => `function (cb) { ${code} }`)}]);`;

const CLASSIC = {
  'async.waterfall([async.apply(later, 1), function (n, next) { next(null, n + 1); }], cb);': '2',
  'async.mapLimit([1, 2, 3], 2, later, cb);': '[1,2,3]',
  'async.auto({ a: async.apply(later, 1) }, cb);': '{"a":1}',
  'var q = async.queue(later, 2); q.push(JSON.stringify(q).length > 0, cb);': 'true',
  'async.priorityQueue(later, 2).push(2, 1, cb);': '2',
  'async.cargo(later, 2).push(1, cb);': '[1]',
  'async.retry(2, function (done) { done(new Error("no")); }, cb);': 'no',
  'async.memoize(later)(2, cb);': '2',
};
const ADDED = {
  'async.limit(later, { key: String, perKey: 1 })(2, cb);': '2',
  'async.dedupe(later)({ a: [1] }, cb);': '{"a":[1]}',
  'async.memoize(later, { maxSize: 1 })(3, cb);': '3',
  'async.autoInject({ a: [async.apply(later, 1)], b: ["a", later] }, cb);': '{"a":1,"b":1}',
  'var q = async.queue(later); q.push(1, cb); q.push(2, cb); q.remove(function (task) { return task.data === 1; });':
    '2',
  'async.nodeify(String)(4, cb);': '"4"',
  'try { async.map([], later); } catch (error) { cb(error); }':
    'async-classic: pass a callback, or load a Promise polyfill',
  'try { async.mapStream([], 1, later); } catch (error) { cb(error); }':
    'mapStream needs Promise and Symbol.asyncIterator, which this engine lacks',
};
const PROMISED = {
  'async.nodeify(async.mapLimit([1], 1, async.cbToPromise(later)), cb);': '[1]',
  'async.nodeifyAll({ get: async.awaitify(later) }).get(2, cb);': '2',
  'async.nodeify(async.cbToPromiseAll({ get: later }).get(3), cb);': '3',
};

describe('ES5', () => {
  let project;
  const read = (file) => fs.readFileSync(project.path(file), 'utf8');
  before(() => (project = withPackage().install(...Object.keys(SCRIPTS).map((name) => tarballs()[name]))));

  for (const name of Object.keys(ENGINES)) {
    const expectToPrint = (tasks, ...scripts) =>
      expect(runOn(name, project, ...scripts, program(tasks))).to.eql(Object.values(tasks));

    for (const [packageName, file] of Object.entries(SCRIPTS)) {
      it(`${name} runs ${packageName} with no polyfill`, () => {
        const unheard = /-v[012]$/.test(packageName)
          ? { 'async.each([1], function () { cb(null, 0); });': '0' }
          : {};
        expectToPrint(
          { ...CLASSIC, ...unheard, ...(packageName === 'async-classic' && ADDED) },
          read(`node_modules/${packageName}/${file}`),
        );
      });
    }

    it(`${name} needs only Promise for promises, even if that loads last`, () => {
      expectToPrint(PROMISED, read('node_modules/async-classic/dist/async.js'), PROMISE);
    });
  }

  it('Node 4 requires every package, major and function', () => {
    const entries = [...Object.keys(SCRIPTS), 'async-classic/v2', 'async-classic/v1', 'async-classic/v0'];
    const functions = ['async-classic', 'async-classic/v2', 'async-classic-v1'].map(
      (entry) => `require('${entry}/mapLimit')`,
    );
    project.write({
      'old.js': `[${entries.map((entry) => `require('${entry}').mapLimit`)}, ${functions}].forEach(function (mapLimit) {
        mapLimit([1], 1, require('async-classic/nodeify')(String), function (error, all) { console.log(error || all[0]); });
      });`,
    });
    expect(project.run(engine('node4'), ['old.js']).split('\n')).to.eql(
      Array(entries.length + functions.length).fill('1'),
    );
  });

  it('has a small file for each adapter, and no fallback in a modern bundle', () => {
    for (const name of Object.keys(ADAPTERS))
      acorn.parse(read(`node_modules/async-classic/dist/es5/${name}.js`), { ecmaVersion: 5 });
    expect(gzipSync(read('node_modules/async-classic/dist/es5/nodeify.js')).length).to.be.below(1950);
    const stdin = { contents: "export * from 'async-classic';", resolveDir: project.folder };
    expect(esbuild.buildSync({ stdin, bundle: true, write: false }).outputFiles[0].text).to.not.match(
      /polyfill|HashTable/,
    );
  });

  it("builds the example library by the manual's commands, for callbacks on ES5 and for await in TypeScript", () => {
    const library = new Project();
    fs.cpSync(path.join(root, 'examples/library'), library.folder, { recursive: true });
    library.install(tarballs()['async-classic']);
    const [{ code }] = blocksOf('docs/es5.md', 'sh');
    library.run('bash', ['-ec', code], { npm_config_prefer_offline: 'true' });
    const scripts = ['dist/shelf.js', 'old-consumer.js'].map((file) =>
      fs.readFileSync(library.path(file), 'utf8'),
    );
    const printed = ['old-code,new-code 1', 'a title is needed'];
    for (const name of ['Duktape', 'MuJS'])
      expect(runOn(name, library, PROMISE, ...scripts), name).to.eql(printed);
    const flags = '--ignoreConfig --strict --module nodenext --target es2022 new-consumer.mts';
    library.node(`${root}/node_modules/typescript/bin/tsc`, ...flags.split(' '));
    expect(library.node('new-consumer.mjs').split('\n')).to.eql(printed);
  });
});
