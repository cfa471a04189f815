'use strict';
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const vm = require('node:vm');
const acorn = require('acorn');
const { expect } = require('chai');
const { engine } = require('../../scripts/engines');
const { withPackage, tarballs, tool } = require('../support/project');

const smoke = fs.readFileSync(path.join(__dirname, 'smoke.js'), 'utf8');
const PACKAGES = ['async-classic', 'async-classic-v2', 'async-classic-v1', 'async-classic-v0'];

const ADD_ONS = `
  const storage = new AsyncLocalStorage();
  const queue = main.queue(async () => storage.getStore(), { context: true });
  Promise.all([smoke(main, v2, v1), fp.map(String)([1]), sequence().step((n) => n + 1).run(1), storage.run('kept', () => queue.push(1))])
    .then((results) => console.log(results.join()), (error) => console.log(error.stack));`;

describe('the packed package', () => {
  let project;
  before(() => {
    project = withPackage({
      'smoke.js': smoke,
      'app.cjs': `require('./smoke.js'); const { AsyncLocalStorage } = require('async_hooks');
        const [main, v2, v1, fp, { sequence }] = ['', '/v2', '/v1', '/fp', '/sequence'].map((entry) => require('async-classic' + entry));${ADD_ONS}`,
      'app.mjs': `import './smoke.js'; import { AsyncLocalStorage } from 'node:async_hooks';
        import * as main from 'async-classic'; import v2 from 'async-classic-v2'; import v1 from 'async-classic-v1';
        import * as fp from 'async-classic/fp'; import { sequence } from 'async-classic/sequence';${ADD_ONS}`,
    }).install(...PACKAGES.map((name) => tarballs()[name]));
  });

  const runtimes = {
    'Node 14': [engine('node14')],
    'this Node': [process.execPath],
    'Node 22': [engine('node22')],
    'Node 26': [engine('node26')],
    'Node 24': [engine('node24')],
    'Bun': [tool('@oven/bun-linux-x64/bin/bun')],
    'Deno': [tool('@deno/linux-x64-glibc/deno'), 'run', '--allow-read', '--allow-env'],
  };
  for (const [name, [command, ...args]] of Object.entries(runtimes)) {
    it(`works in ${name}, required and imported`, () => {
      for (const file of ['app.cjs', 'app.mjs']) {
        expect(
          project.run(command, [...args, file], { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }),
        ).to.equal('ok,1,2,kept');
      }
    });
  }

  it('finds a hang under the debug preload in Node 14', () => {
    project.write({
      'hang.js':
        "require('async').auto({ a: (done) => {}, b: ['a', () => {}] }); require('async').queue(() => {}); require('async').series([(done) => {}]);",
    });
    const { status, stderr } = project.attempt(runtimes['Node 14'][0], [
      '-r',
      'async-classic/debug',
      'hang.js',
    ]);
    expect(status).to.equal(0);
    expect(stderr).to.include("blocked: 'b' (needs 'a')").and.include('series at hang.js:1');
  });

  for (const name of PACKAGES) {
    it(`has UMD builds in ${name} that are ES5, for a global, AMD and CommonJS`, () => {
      const names = Object.keys(require(project.path(`node_modules/${name}`))).filter(
        (key) => key !== 'default',
      );
      const map = fs.readFileSync(project.path(`node_modules/${name}/dist/async.min.js.map`));
      expect(JSON.parse(map).sources).to.eql(['async.js']);
      for (const file of ['async.js', 'async.min.js']) {
        const source = fs.readFileSync(project.path(`node_modules/${name}/dist/${file}`), 'utf8');
        acorn.parse(source, { ecmaVersion: 5 });
        const [page, commonJs, amd] = [
          {},
          { module: { exports: {} } },
          { define: Object.assign((_, factory) => (amd.got = factory()), { amd: {} }) },
        ];
        for (const context of [page, commonJs, amd]) vm.runInNewContext(source, context);
        for (const library of [page.async, commonJs.module.exports, amd.got])
          expect(library).to.have.keys(names);
        expect([commonJs.async, amd.async]).to.eql([undefined, undefined]);
      }
    });
  }

  it('works in Chromium under a strict content security policy: in a page, a worker and as modules', async () => {
    const builds = PACKAGES.map((name) => `/node_modules/${name}/dist/async.min.js`);
    const modules = ['', 'v2/', 'v1/'].map(
      (folder) => `/node_modules/async-classic/dist/esm/${folder}index.js`,
    );
    project.write({
      'index.html': `<!doctype html><link rel="icon" href="/keep.js"><script src="/smoke.js"></script>${builds.map((src) => `<script src="${src}"></script><script src="/keep.js"></script>`).join('')}<script src="/page.js"></script>`,
      'keep.js': 'self.majors = [...(self.majors || []), async];',
      'worker.js': `importScripts('/smoke.js', ...${JSON.stringify(builds)}.flatMap((src) => [src, '/keep.js'])); smoke(...majors).catch(String).then(postMessage);`,
      'page.js': `self.outcome = Promise.all([
        smoke(...majors),
        new Promise((resolve) => (new Worker('/worker.js').onmessage = ({ data }) => resolve(data))),
        Promise.all(${JSON.stringify(modules)}.map((src) => import(src))).then((all) => smoke(...all)),
        new Promise(() => eval('1')).catch((error) => error.name),
      ]);`,
    });
    const server = http.createServer((request, response) => {
      response.setHeader('content-security-policy', "default-src 'self'");
      response.setHeader('content-type', request.url.endsWith('.js') ? 'text/javascript' : 'text/html');
      response.end(fs.readFileSync(project.path(request.url)));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const browser = await require(tool('playwright-core')).chromium.launch({
      executablePath: process.env.CHROMIUM ?? project.run('which', ['chromium']),
      args: [
        '--disable-gpu',
        '--disable-quic',
        '--no-first-run',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
      ],
    });
    try {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
      expect(await page.evaluate(() => globalThis.outcome)).to.eql(['ok', 'ok', 'ok', 'EvalError']);
    } finally {
      await browser.close();
      server.close();
    }
  });
});
