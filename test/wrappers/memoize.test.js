'use strict';
const { AsyncLocalStorage } = require('node:async_hooks');
const { isDeepStrictEqual } = require('node:util');
const fc = require('fast-check');
const {
  async,
  expect,
  failure,
  viaCallback,
  escaping,
  fakeClock,
  manual,
  sinon,
  upTo,
} = require('../support');

const boom = new Error('boom');

function counter(options) {
  let calls = 0;
  return async.memoize(async () => ++calls, options);
}

describe('memoize with options', () => {
  it('keys on all arguments by structure', async () => {
    class Hidden {}
    const loop = (object) => Object.assign(object, { self: object });
    const [fn, symbol, hidden] = [() => {}, Symbol('s'), new Hidden()];
    const distinct = () => [
      [],
      [undefined],
      [null],
      [1],
      ['1'],
      [1n],
      [[1]],
      [1, 2],
      ['1,2'],
      [[1], 2],
      [[1, 2]],
      [{ a: 1 }],
      [{ a: '1' }],
      [{ b: 1 }],
      [{ [symbol]: 1 }],
      [new Date(1)],
      [new Date(2)],
      [/a/],
      [/a/g],
      [new Set([1])],
      [new Map([[1, 2]])],
      [Buffer.from('a')],
      [Uint8Array.of(97)],
      [fn, 0],
      [symbol],
      [hidden],
      [loop({})],
      [JSON.parse('{"__proto__":1}')],
      [{}],
    ];
    const memoized = counter({});
    const expected = distinct().map((_, index) => index + 1);
    for (let pass = 0; pass < 2; pass++)
      expect(await async.mapSeries(distinct(), async (args) => memoized(...args))).to.eql(expected);
    expect([await memoized(new Hidden()), await memoized(Symbol('s'))]).to.eql([
      expected.length + 1,
      expected.length + 2,
    ]);
    expect(await memoized({ x: 1, y: 2 })).to.equal(await memoized({ y: 2, x: 1 }));
  });

  it('shares a result only between equal values', () => {
    const value = fc.jsonValue({ maxDepth: 2 }).map((each) => JSON.parse(JSON.stringify(each)));
    const property = fc.asyncProperty(value, value, async (a, b) => {
      const memoized = counter({});
      expect((await memoized(a)) === (await memoized(b))).to.equal(isDeepStrictEqual(a, b));
    });
    return fc.assert(property, { seed: 5, numRuns: 300 });
  });

  it('forgets after ttl, without a timer, and on clear', async () => {
    const clock = fakeClock();
    const memoized = counter({ ttl: 100 });
    await memoized();
    clock.tick(99);
    expect([await memoized(), clock.countTimers()]).to.eql([1, 0]);
    clock.tick(1);
    expect(await memoized()).to.equal(2);
    memoized.clear();
    expect(await async.mapSeries(upTo(100), memoized)).to.eql(upTo(100).map((n) => n + 3));
  });

  it('forgets the least recently used beyond maxSize', async () => {
    expect(await async.mapSeries([...'abacab'], counter({ maxSize: 2 }))).to.eql([1, 2, 1, 3, 1, 4]);
  });

  it('takes a key function, and remembers no error', async () => {
    expect(
      await async.mapSeries(
        [
          { id: 1, at: 1 },
          { id: 1, at: 2 },
        ],
        counter({ key: ({ id }) => id }),
      ),
    ).to.eql([1, 1]);
    const fn = sinon.spy(async () => Promise.reject(boom));
    const memoized = async.memoize(() => fn(), {});
    expect([await failure(memoized()), await failure(memoized()), fn.callCount]).to.eql([boom, boom, 2]);
  });

  it('takes as context an object for this, or true for the context of each caller', async () => {
    expect(
      await async.memoize(
        async function () {
          return this.id;
        },
        { context: { id: 7 } },
      )(),
    ).to.equal(7);
    const storage = new AsyncLocalStorage();
    const memoized = async.memoize((callback) => setImmediate(callback), { context: true });
    const ask = () => new Promise((resolve) => memoized(() => resolve(storage.getStore())));
    expect(await Promise.all([storage.run('a', ask), storage.run('b', ask)])).to.eql(['a', 'b']);
  });

  it('names a bad option', () => {
    for (const options of [{ ttl: -1 }, { maxSize: 0 }, { key: 'id' }, { context: 1 }, { max: 1 }]) {
      expect(() => counter(options)).to.throw(`option ${Object.keys(options)[0]}`);
    }
  });
});

describe('memoize', () => {
  it('takes a hasher, and tries again after a throw', async () => {
    expect(
      await async.mapSeries(
        [1, 2, 3],
        counter((n) => n % 2),
      ),
    ).to.eql([1, 2, 1]);
    const fn = sinon.stub().callsArgWith(1, null, 'fine');
    fn.onFirstCall().throws(boom);
    const memoized = async.memoize(fn);
    expect(() => memoized(Symbol.iterator, expect.fail)).to.throw(boom);
    expect(await viaCallback(memoized, Symbol.iterator)).to.eql([null, 'fine']);
  });

  it('calls every caller back though some of them throw', async () => {
    const [fn, last] = [manual(), sinon.spy()];
    const memoized = async.memoize(fn);
    for (const callback of [sinon.stub().throws(boom), sinon.stub().throws(boom), last])
      memoized(1, callback);
    const escaped = await escaping(() => expect(() => fn.end(1, null, 'result')).to.throw(boom));
    expect([last.args, escaped.uncaught]).to.eql([[[null, 'result']], [boom]]);
  });
});

describe('dedupe', () => {
  it('shares a call in flight with equal arguments, and keeps nothing after it', async () => {
    const fn = manual();
    const load = async.dedupe(fn);
    const shared = Promise.all([load({ id: 1 }), load({ id: 1 })]);
    load({ id: 2 });
    fn.calls[0].callback(null, 'first');
    load({ id: 1 });
    expect([await shared, fn.items()]).to.eql([
      ['first', 'first'],
      [{ id: 1 }, { id: 2 }, { id: 1 }],
    ]);
  });
});
