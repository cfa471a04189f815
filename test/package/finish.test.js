'use strict';
const { expect } = require('chai');
const { App } = require('../support/app');
const { tarballs } = require('../support/project');

const PRIVATE = { private: true, dependencies: { 'async': '^2.6.0', 'async-classic': '*' } };
const wrapped = (...names) =>
  `const { nodeify } = require('async-classic');\n${names.map((name) => `exports.${name} = nodeify(async (text) => text.length);\n`).join('')}`;
const AWAITING = "const a = require('./a');\na.size('b').then(console.log);\n";

describe('async-classic migrate --finish', () => {
  for (const flag of ['--finish', '--unwrap'])
    it(`removes the wrappers that no caller needs with ${flag}, and names the dependencies that can go`, () => {
      const app = new App({ 'package.json': PRIVATE, 'a.js': wrapped('size'), 'b.js': AWAITING });
      expect(app.report(flag, '--write')).to.deep.include({ removed: 1, spare: ['async', 'async-classic'] });
      expect([app.read('a.js'), app.node('b.js')]).to.eql([
        'exports.size = async (text) => text.length;\n',
        '1',
      ]);
      expect(app.migrate(flag, '--check').status).to.equal(0);
    });

  it('keeps the wrappers in the files that --keep names', () => {
    const app = new App({ 'package.json': PRIVATE, 'a.js': wrapped('size'), 'b.js': AWAITING });
    const { changed, left } = app.report('--finish', '--keep', 'a.js');
    expect([changed, left[0].reason]).to.eql([[], 'it is in a file that --keep names']);
  });

  it('awaits a package that --promises names', () => {
    const app = new App({
      'package.json': PRIVATE,
      'a.js':
        "const db = require('db');\ndb.get(1, function (err, row) {\n  if (err) throw err;\n  console.log(row);\n});\n",
    });
    expect(app.report('--finish').changed).to.eql([]);
    app.migrate('--finish', '--promises', 'db', '--write');
    expect(app.read('a.js')).to.include('await db.get(1)');
  });

  it('is needed by its own flags', () => {
    expect(new App().migrate('--keep', 'a.js')).to.include({
      status: 2,
      stderr: 'async-classic: migrate: --keep needs --finish\n',
    });
  });

  describe('with evidence from a run', () => {
    /** The package `router` calls the action that the command line names, and gives `legacy` a callback. */
    const dispatching = () =>
      new App({ 'package.json': { private: true } }).install(tarballs()['async-classic']).write({
        'node_modules/router/index.js':
          "module.exports = (actions, name) => actions[name]('secret', ...(name === 'legacy' ? [() => {}] : []));",
        'a.js': wrapped('modern', 'legacy', 'idle'),
        'app.js': "require('router')(require('./a'), process.argv[2]);\n",
      });
    const wrappersOf = (app) => app.read('a.js').match(/\w+(?= = nodeify)/g);
    function logged(app) {
      for (const name of ['modern', 'legacy'])
        app.run(process.execPath, ['-r', 'async-classic/debug', 'app.js', name], {
          ASYNC_CLASSIC_SEEN: 'seen.log',
        });
      return app;
    }

    it('frees what ran without a callback, by a log that several processes wrote', () => {
      const app = logged(dispatching());
      expect(app.report('--finish').changed).to.eql([]);
      const { left } = app.report('--finish', '--seen', 'seen.log', '--write');
      expect(wrappersOf(app)).to.eql(['legacy', 'idle']);
      expect(left[0]).to.include({ function: 'legacy', cause: 'node_modules/router/index.js:1' });
    });

    it('logs no values', () => {
      expect(logged(dispatching()).read('seen.log')).to.include('a.js:3').and.not.include('secret');
    });

    it('also frees what never ran with --unsafe', () => {
      const app = logged(dispatching());
      app.migrate('--finish', '--seen', 'seen.log', '--unsafe', '--write');
      expect(wrappersOf(app)).to.eql(['legacy']);
    });

    it('takes the log from the command of --verify', () => {
      const app = dispatching();
      app.migrate('--finish', '--verify', 'node app.js modern && node app.js legacy');
      expect(wrappersOf(app)).to.eql(['legacy', 'idle']);
    });

    it('refuses a log of other source by name', () => {
      const app = logged(dispatching()).write({ 'a.js': wrapped('legacy', 'modern') });
      const { status, stderr } = app.migrate('--finish', '--seen', 'seen.log');
      expect([status, stderr.includes('seen.log was written by another version of a.js')]).to.eql([2, true]);
    });
  });
});
