'use strict';
const { EventEmitter } = require('node:events');
const fs = require('node:fs');
const { transformSync } = require('esbuild');
const ts = require('typescript');
const { async, exact, expect, failure, load, sinon, turns, viaCallback } = require('../support');

const { apply, cbToPromise, cbToPromiseAll, nodeify, nodeifyAll } = async;
const boom = new Error('boom');

describe('telling the style of a function', () => {
  const purge =
    'async function purge(id, { dryRun } = {}) { return dryRun === undefined && arguments.length; }';
  const plain = 'async function purge(id, dryRun = false) { return dryRun ? 0 : 1; }';
  const compilers = {
    typescript: (code) => ts.transpile(code, { target: 'ES2016' }),
    esbuild: (code) => transformSync(code, { target: 'es2016' }).code,
  };
  for (const [name, compile] of Object.entries(compilers)) {
    it(`reads the defaults of an async function that ${name} compiled`, async () => {
      for (const source of [plain, purge.replace('arguments.length', '1')]) {
        const fn = new Function(`${compile(source)}; return purge;`)();
        expect(await async.map([7], fn)).to.eql([1]);
        expect(await async.parallel([apply(fn, 7)])).to.eql([1]);
      }
    });
  }

  it('gives no callback in place of data, in any wrapper', async () => {
    const page = (query, size = 20) => Promise.resolve(size);
    const wrappers = [
      ...['once', 'dedupe', 'memoize', 'ensureAsync', 'cbToPromise'].map((name) => async[name](page)),
      ...['limit', 'debounce', 'throttle', 'delay', 'timeout'].map((name) => async[name](page, 1)),
      async.rateLimit(page, { count: 1, per: 1 }),
      async.retryable(2, page),
    ];
    for (const wrapper of wrappers) expect(await wrapper('q')).to.equal(20);
  });

  it('still gives one where the function looks for it there', async () => {
    const shifting = (n, options = {}, callback) => (callback ?? options)(null, n);
    const optional = (n, callback = false) => callback(null, n);
    const called = (n, reply = false) => reply && reply(null, n);
    const nulled = (n, then = null) => setImmediate(then, null, n);
    for (const fn of [shifting, optional, called, nulled]) expect(await async.map([1], fn)).to.eql([1]);
  });

  it('leaves the exact entries as async is', () => {
    const seen = sinon.spy();
    exact.v3.each([1], (n, size = 20) => seen(typeof size), sinon.spy());
    expect(seen.args).to.eql([['function']]);
  });

  it('names a function that can neither call back nor be awaited', async () => {
    const scale = (n, by = 2) => n * by;
    expect((await failure(async.map([1], scale))).message).to.match(/^scale has no parameter for a callback/);
  });

  it('says that an async function gets no callback, and only then', async () => {
    expect((await failure(async.each([1], async (n, next) => next()))).message).to.match(/gets no callback/);
    expect((await failure(async.each([1], async (n) => n()))).message).to.equal('n is not a function');
  });

  it('sees through wrappers in withTimeout, sequence and autoInject', async () => {
    const add = (a, b, callback) => callback(null, a + b);
    expect(await async.withTimeout(apply(add, 1, 2), 1e6)).to.equal(3);
    expect(await async.withTimeout(async.limit(apply(add, 1, 2), 1), 1e6)).to.equal(3);
    const step = async.once(async (value, context) => [value, context.input]);
    expect(await load('sequence/index').sequence().step(step).run(4)).to.eql([4, 4]);
    const results = await async.autoInject({
      host: async () => 'h',
      a: nodeify(async (host) => host),
      b: async.asyncify((host) => host),
      c: async.timeout((host, callback) => callback(null, host), 1e6),
      d: apply((prefix, host, callback) => callback(null, prefix + host), ''),
      e: cbToPromise((host, callback) => callback(null, host)),
    });
    expect(Object.values(results).join('')).to.equal('hhhhhh');
  });
});

describe('cbToPromise on the word of its user', () => {
  it('gives an async function the callback that it declares', async () => {
    const hook = async (error, done) => void setImmediate(done, error, 'built');
    expect(await cbToPromise(hook)(null)).to.equal('built');
    expect(await failure(cbToPromise(hook)(boom))).to.equal(boom);
    expect(await failure(cbToPromise(async (_done, callback) => Promise.reject(boom, callback))(1))).to.equal(
      boom,
    );
    expect(await cbToPromise(async (id, options) => options ?? id)(1)).to.equal(1);
  });

  it('runs no query that a forwarding wrapper returns, and follows a promise', async () => {
    const then = sinon.spy();
    const query = (callback) => (setImmediate(callback, null, 1), { then });
    const traced = (fn) => cbToPromise((...args) => fn(...args));
    expect([await traced(query)(), await traced(async () => 2)(), then.called]).to.eql([1, 2, false]);
    expect(await cbToPromise(() => ({ then: (resolve) => resolve(3) }))()).to.equal(3);
  });
});

describe('adapting a whole module', () => {
  it('works on fs', async () => {
    const files = cbToPromiseAll(fs);
    expect([(await files.stat('.')).isDirectory(), files.existsSync('.')]).to.eql([true, true]);
    expect(files.ReadStream).to.equal(fs.ReadStream);
    expect(files.realpathSync.native('.')).to.equal(fs.realpathSync('.'));
  });

  it('leaves events, classes and iterators as they are', async () => {
    function Point(x) {
      this.x = x;
    }
    class Store extends EventEmitter {
      #rows = [1];
      Point = Point;
      Failure = RangeError;
      async put() {
        this.emit('change', 'k');
      }
      *[Symbol.iterator]() {
        yield* this.#rows;
      }
    }
    const [store, heard] = [nodeifyAll(new Store()), sinon.spy()];
    await viaCallback(store.on('change', heard).put);
    expect([heard.args, [...store], store.Failure]).to.eql([[['k']], [1], RangeError]);
    expect(new store.Point(1)).to.be.instanceOf(Point).and.instanceOf(store.Point);
    expect(store).to.be.instanceOf(Store);
  });

  it('adapts a module that is a function', async () => {
    const find = cbToPromiseAll(
      Object.assign((a, done) => done(null, [a]), { one: (a, done) => done(null, a) }),
    );
    expect([await find(1), await find.one(1), Object.keys(find)]).to.eql([[1], 1, ['one']]);
  });

  it('gives a method that is not yet migrated its callback', async () => {
    const store = nodeifyAll({ save: (row, done) => void setImmediate(done, row.error, 1) });
    expect(await viaCallback(store.save, { error: boom })).to.eql([boom, 1]);
    expect(await store.save({})).to.equal(1);
  });

  it('is live in both directions', async () => {
    const source = { read: (done) => done(null, 'real') };
    const { read } = source;
    const view = cbToPromiseAll(source);
    source.later = (done) => done(null, source.size);
    view.size = 3;
    expect([await view.later(), 'later' in view]).to.eql([3, true]);
    for (const stub of [
      () => sinon.stub(source, 'read').yields(null, 1),
      () => sinon.stub(view, 'read').resolves(1),
    ]) {
      const stubbed = stub();
      expect(await view.read()).to.equal(1);
      stubbed.restore();
      expect([await view.read(), source.read]).to.eql(['real', read]);
    }
    sinon.restore();
    delete view.size;
    expect(source).not.to.have.property('size');
    expect([await Object.freeze(view).read(), Object.isFrozen(source)]).to.eql(['real', false]);
  });

  it('works without Proxy', async () => {
    const source = { size: 1, read: (done) => done(null, source.size) };
    const stub = sinon.stub(globalThis, 'Proxy').value(undefined);
    const view = cbToPromiseAll(source);
    stub.restore();
    view.size = 2;
    expect(await view.read()).to.equal(2);
  });

  it('takes include and exclude', () => {
    const source = { a: () => 1, b: () => 1, toStream: () => 1 };
    const adapted = (options) =>
      Object.keys(source).filter((key) => cbToPromiseAll(source, options)[key]() instanceof Promise);
    expect(adapted({ exclude: ['a'] })).to.eql(['b']);
    expect(adapted({ include: [/^a|Stream$/g] })).to.eql(['a', 'toStream']);
    expect(() => nodeifyAll(source, { include: 'a' })).to.throw(TypeError, 'nodeifyAll: option include');
  });
});

describe('work that could feed itself', () => {
  it('remembers nothing for a time that is past', async () => {
    let calls = 0;
    const next = async.memoize(async () => ++calls, { ttl: () => -5 });
    expect([await next(), await next()]).to.eql([1, 2]);
  });

  it('yields when a drain handler pushes an empty list', async () => {
    const queue = async.queue(async () => {});
    let [rounds, isOver] = [0, false];
    queue.drain(() => isOver || (++rounds < 1e6 && queue.push([])));
    queue.push([]);
    await turns(1);
    isOver = true;
    expect(rounds).to.be.within(1, 50_000);
  });
});
