'use strict';
const { generateKeyPair } = require('node:crypto');
const { promisify } = require('node:util');
const { versions, async, load, expect, viaCallback } = require('../support');

const double = (n, options, callback = options) => setImmediate(callback, null, n * 2);
// As Node's own functions do, it declares a parameter that callers leave out.
Object.defineProperty(double, 'length', { value: 3 });

describe('a promisified function', () => {
  const makers = {
    cbToPromise: () => async.cbToPromise(double),
    cbToPromiseAll: () => async.cbToPromiseAll({ double }).double,
    'util.promisify': () => promisify(double),
    'promisify.custom': () =>
      async.cbToPromise(
        Object.assign(() => {}, { [promisify.custom]: (n, _options) => Promise.resolve(n * 2) }),
      ),
  };
  for (const [name, make] of Object.entries(makers)) {
    it(`from ${name} works as an iteratee, a task and a worker, and inside each wrapper`, async () => {
      const fn = make();
      for (const library of [...Object.values(versions), load('v0').default]) {
        expect(await library.map([1], fn)).to.eql([2]);
        expect(await library.series([library.apply(fn, 1)])).to.eql([2]);
        expect(await library.auto({ a: library.apply(fn, 1) })).to.eql({ a: 2 });
        expect(await library.queue(fn, 1).push(1)).to.equal(2);
        expect(await library.memoize(fn)(1)).to.equal(2);
      }
      const wrappers = [
        async.limit(fn, 1),
        async.rateLimit(fn, { count: 1, per: 1 }),
        async.timeout(fn, 600_000),
        async.retryable(fn),
        async.dedupe(fn),
        async.debounce(fn, 0),
        async.ensureAsync(fn),
      ];
      for (const wrapper of wrappers) expect(await wrapper(1)).to.equal(2);
      expect(await viaCallback(async.retryable(fn), 1)).to.eql([null, 2]);
      expect(await load('fp').map(fn)([1])).to.eql([2]);
    });
  }
});

describe('the adapters', () => {
  it("give all the named results of Node's functions", async () => {
    expect(await async.cbToPromise(generateKeyPair)('ed25519', {})).to.have.keys('publicKey', 'privateKey');
    expect(await async.cbToPromise(generateKeyPair, { multiArgs: true })('ed25519', {})).to.have.length(2);
  });

  it('adapt the exports of a compiled module when they are read', async () => {
    let reads = 0;
    const compiled = Object.defineProperties(
      {},
      {
        __esModule: { value: true },
        double: { enumerable: true, get: () => (reads++, double) },
        later: { enumerable: true, get: () => async () => 'later' },
      },
    );
    const adapted = async.cbToPromiseAll(compiled);
    expect([Object.keys(adapted), reads]).to.eql([['double', 'later'], 0]);
    expect([await adapted.double(2), adapted.double === adapted.double]).to.eql([4, true]);
    expect(await viaCallback(async.nodeifyAll(compiled).later)).to.eql([null, 'later']);
  });
});
