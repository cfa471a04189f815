'use strict';
// Tries what lib/cli/migrate/read/packages.ts says of each package, apart from its promises.
const { AsyncLocalStorage, AsyncResource } = require('node:async_hooks');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const { expect, load, sinon, viaCallback } = require('../support');
const { Project } = require('../support/project');
const { HOST } = require('../support/servers');
const { FILE_CALLS, inFreshFolder } = require('./files');

const { PACKAGES } = load('cli/migrate/read/packages');

/** Has a test for each package with that fact, and fails if `trials` lacks one. */
function describeFact(fact, title, trials) {
  describe(title, () => {
    for (const [name, row] of Object.entries(PACKAGES).filter(([, each]) => fact in each))
      it(name, () => trials[name](row[fact]));
  });
}

async function serving(handler, use) {
  const server = http.createServer(handler);
  await once(server.listen(0, HOST), 'listening');
  try {
    return await use(`http://${HOST}:${server.address().port}`);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

const runner =
  (name, program, ...args) =>
  (version) => {
    expect(require(`${name}/package.json`).version).to.equal(version);
    const statusOf = (settle) =>
      new Project({
        'a.spec.js': `describe('a', () => { it('ends late', () => new Promise((resolve, reject) => setTimeout(${settle}, 1, new Error()))); });`,
      }).attempt(process.execPath, [require.resolve(`${name}/bin/${program}`), ...args, 'a.spec.js']).status;
    expect([statusOf('resolve'), statusOf('reject')]).to.eql([0, 1]);
  };

describeFact('awaitsTestsFrom', 'a runner waits for the promise of a test', {
  mocha: runner('mocha', '_mocha'),
  jasmine: runner('jasmine', 'jasmine.js'),
  jest: runner('jest', 'jest.js', '--env=node', '--no-watchman', '--no-cache'),
});

const passingOn = async (_request, _response, next) => {
  await null;
  next();
};
const answering = (name) => async (takes) => {
  const app = require(name)();
  app.use(passingOn);
  app.use((_request, response) => response.end('passed on'));
  expect((await serving(app, async (url) => (await fetch(url)).text())) === 'passed on').to.equal(takes);
};
const refusing = (register) => (takes) => {
  expect(register).to.throw(/async/i);
  expect(takes).to.equal(false);
};

describeFact('takesAsyncHandlers', 'a framework takes or refuses an async handler with next', {
  express: answering('express'),
  connect: answering('connect'),
  restify: refusing(() => require('restify').createServer().get('/', passingOn)),
  fastify: refusing(() => require('fastify')().addHook('onRequest', passingOn)),
});

const sqlite = () => new (require('sqlite3').Database)(':memory:');
const namespace = () => require('cls-hooked').createNamespace('test');

/** `ownerOf` gives the object that has a method, and the arguments before the function. */
const runsAtOnce = (ownerOf) => (methods) => {
  for (const method of methods) {
    const [[owner, ...args], body] = [ownerOf(method), sinon.spy()];
    owner[method](...args, body);
    expect(body.callCount, method).to.equal(1);
  }
};

describeFact('scopes', 'a scope runs its function before it returns', {
  'async_hooks': runsAtOnce(
    (method) =>
      ({ run: [new AsyncLocalStorage(), 'store'], exit: [new AsyncLocalStorage()] })[method] ?? [
        new AsyncResource('test'),
      ],
  ),
  'domain': runsAtOnce(() => [require('node:domain').create()]),
  'cls-hooked': runsAtOnce(() => [namespace()]),
  'sqlite3': runsAtOnce(() => [sqlite()]),
});

describeFact('entersScope', 'a method sets the context of what follows', {
  'async_hooks'([method]) {
    const storage = new AsyncLocalStorage();
    storage[method]('store');
    expect(storage.getStore()).to.equal('store');
    storage.disable();
  },
  'domain'([method]) {
    const domain = require('node:domain').create();
    domain[method]();
    expect(process.domain).to.equal(domain);
    domain.exit();
  },
  'cls-hooked'([method]) {
    const space = namespace();
    const context = space.createContext();
    space[method](context);
    expect(space.active).to.equal(context);
    space.exit(context);
  },
});

/** Resolves when the function that `start` hands on has been called twice without an error. */
const calledTwice = (start) =>
  new Promise((resolve, reject) => {
    let calls = 0;
    start((error) => void (error ? reject(error) : ++calls === 2 && resolve()));
  });

describeFact('repeats', 'a method calls its function for each row or page', {
  'sqlite3': ([method]) => calledTwice((each) => sqlite()[method]('select 1 union select 2', each)),
  'aws-sdk': (methods) =>
    serving(
      (_request, response) => response.end('{ "TableNames": ["first", "second"] }'),
      async (endpoint) => {
        const DynamoDB = require('aws-sdk/clients/dynamodb');
        const credentials = { accessKeyId: 'made up', secretAccessKey: 'made up' };
        const client = new DynamoDB({ endpoint, region: 'local', credentials });
        for (const method of methods) await calledTwice((each) => client.listTables()[method](each));
      },
    ),
});

const answersAlone = (name) => async (methods) => {
  for (const method of methods) expect(await viaCallback(require(name)[method], __filename)).to.eql([true]);
};

describeFact('withoutError', 'a callback gets no error argument', {
  'fs': answersAlone('fs'),
  'graceful-fs': answersAlone('graceful-fs'),
});

/** `outcomesOf` calls a method in each way that gives another number of results. */
const counting = (outcomesOf) => async (results) => {
  for (const [method, counts] of Object.entries(results)) {
    const outcomes = await outcomesOf(method);
    expect(
      outcomes.map(([error]) => error ?? null),
      method,
    ).to.eql(counts.map(() => null));
    expect(
      outcomes.map(({ length }) => Math.max(length - 1, 0)),
      method,
    ).to.eql(counts);
  }
};
const countingOnFiles = (name) =>
  counting((method) =>
    inFreshFolder(async () => {
      const outcome = await viaCallback(require(name)[method], ...FILE_CALLS[method]());
      return [method === 'exists' ? [null, ...outcome] : outcome];
    }),
  );

describeFact('results', 'a callback gets that many results', {
  'fs': countingOnFiles('fs'),
  'graceful-fs': countingOnFiles('graceful-fs'),
  'dns': counting((method) =>
    Promise.all([true, false].map((all) => viaCallback(require('node:dns')[method], HOST, { all }))),
  ),
  'child_process': counting(async (method) => [
    await viaCallback(require('node:child_process')[method], 'true'),
  ]),
  'request': counting((method) =>
    serving(
      (_request, response) => response.end('body'),
      async (url) => [await viaCallback(require('request')[method] ?? require('request'), url)],
    ),
  ),
});

describeFact('patches', 'a package changes what a module of Node does', {
  'graceful-fs'(name) {
    const copy = { ...require(name) };
    require('graceful-fs').gracefulify(copy);
    expect([copy.readFile === fs.readFile, copy.promises === fs.promises]).to.eql([false, true]);
  },
  'mock-fs'(name) {
    const mock = require('mock-fs');
    mock({ '/made-up': 'text' });
    const isThere = require(name).existsSync('/made-up');
    mock.restore();
    expect(isThere).to.equal(true);
  },
});
