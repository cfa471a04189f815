'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { App } = require('../support/app');
const { root, tarballs } = require('../support/project');
const { MongoDb } = require('../support/servers');

const PRINTED =
  '201 ada\n422 no name\n200 {"name":"ada","hash":"0cb4","notes":["first"]}\n404 no user\n200 1 removed';

describe('an application on Express and Mongoose 5', () => {
  const mongo = new MongoDb();
  before(() => mongo.start());
  after(() => mongo.remove());

  function link(app, name, target) {
    fs.rmSync(app.path(`node_modules/${name}`), { force: true });
    fs.symlinkSync(target, app.path(`node_modules/${name}`));
  }
  function installed() {
    const app = new App({ 'package.json': {} }).install(tarballs()['async-classic']);
    fs.cpSync(path.join(__dirname, 'notes'), app.folder, { recursive: true });
    for (const name of ['express', 'mongoose']) link(app, name, path.join(__dirname, 'node_modules', name));
    link(app, 'async', path.join(root, 'node_modules/async2'));
    return app;
  }
  const run = (app) => app.attempt(process.execPath, ['requests.js'], { MONGO_URL: mongo.url }).stdout.trim();

  it('still runs its hooks after migrate', () => {
    const app = installed();
    expect(run(app)).to.equal(PRINTED);
    app.migrate('--write');
    expect([app.read('models.js').includes('await'), run(app)]).to.eql([true, PRINTED]);
  });

  it('runs on Mongoose 7 after migrate --finish, and not before', () => {
    const [before, after] = [installed(), installed()];
    after.migrate('--finish', '--write');
    for (const app of [before, after]) link(app, 'mongoose', path.join(__dirname, 'node_modules/mongoose7'));
    expect(run(before)).to.not.equal(PRINTED);
    expect(run(after)).to.equal(PRINTED);
  });
});
