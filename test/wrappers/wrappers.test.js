'use strict';
const { versions, async, expect, failure, viaCallback, fakeClock, sinon } = require('../support');

const boom = new Error('boom');

/** Every wrapper, with the arguments after the function. */
const WRAPPERS = {
  memoize: [],
  timeout: [1000],
  ensureAsync: [],
  retryable: [],
  seq: [],
  compose: [],
  limit: [1],
  rateLimit: [{ count: 9, per: 1 }],
  debounce: [0],
  throttle: [0],
  once: [],
  restrict: [{}],
  delay: [0],
  dedupe: [],
};

const STYLES = {
  callback(n, callback) {
    return void setImmediate(callback, null, this.base + n);
  },
  async async(n) {
    return this.base + n;
  },
  promise(n) {
    return Promise.resolve(this.base + n);
  },
};

for (const [version, library] of Object.entries(versions)) {
  describe(`the wrappers of ${version}`, () => {
    for (const [name, rest] of Object.entries(WRAPPERS).filter(([each]) => library[each])) {
      it(`${name} takes any style, forwards this, and gives a function that can be awaited or used as an iteratee`, async () => {
        for (const fn of Object.values(STYLES)) {
          const make = () => library[name](fn, ...rest);
          expect(await make().call({ base: 10 }, 1)).to.equal(11);
          expect(await viaCallback(library.map, [1], make().bind({ base: 10 }))).to.eql([null, [11]]);
        }
      });

      it(`${name} rejects with what the function throws`, async () => {
        expect(await failure(library[name](sinon.stub().throws(boom), ...rest)())).to.equal(boom);
      });
    }

    it('apply keeps the style of what it wraps, and forwards this', async () => {
      for (const fn of Object.values(STYLES))
        expect(await library.series([library.apply(fn, 1).bind({ base: 10 })])).to.eql([11]);
      expect(await library.series([library.apply(async (...args) => args, 1)])).to.eql([[1]]);
      expect(library.apply(Math.max, 1)(2)).to.equal(2);
    });

    it('asyncify, constant and unmemoize give functions of both styles', async () => {
      expect(
        await library
          .asyncify(function (n) {
            return this.base + n;
          })
          .call({ base: 1 }, 2),
      ).to.equal(3);
      expect(await library.constant(1, 2)()).to.eql([1, 2]);
      const plain = library.unmemoize(library.memoize(STYLES.callback)).bind({ base: 1 });
      expect([await plain(1), await viaCallback(plain, 1)]).to.eql([2, [null, 2]]);
      expect(await library.unmemoize(async () => 1)()).to.equal(1);
    });

    it('asyncify keeps a falsy throw from looking like success', async () => {
      const throwing = () => {
        throw null;
      };
      expect(await failure(library.asyncify(throwing)())).to.be.an('error');
    });

    it('log and dir print results and errors, and can be awaited', async () => {
      const printed = ['log', 'dir', 'error'].map((method) => sinon.stub(console, method));
      await library.log((a, callback) => callback(null, a, 2), 1);
      await library.dir(async () => 3);
      await library.log((callback) => callback(boom));
      const args = printed.map((stub) => stub.args);
      sinon.restore();
      expect(args).to.eql([[[1], [2]], [[3]], [[boom]]]);
    });
  });
}

describe('reflect', () => {
  it('can be awaited, and forwards this', async () => {
    expect(await async.reflect(STYLES.promise).call({ base: 1 }, 1)).to.eql({ value: 2 });
  });
});

describe('timeout', () => {
  it('leaves no timer after an end or a rejection, and carries its info', async () => {
    const clock = fakeClock();
    await async.timeout(async () => {}, 10)();
    expect(await failure(async.timeout(sinon.stub().throws(boom), 10)())).to.equal(boom);
    expect(clock.countTimers()).to.equal(0);
    const late = failure(async.timeout(() => {}, 2 ** 31, 'info')());
    clock.tick(2 ** 31);
    expect(await late).to.include({
      code: 'ETIMEDOUT',
      info: 'info',
      message: 'Callback function "anonymous" timed out.',
    });
  });
});

describe('once', () => {
  it('gives every caller the one outcome, an error too', async () => {
    const fn = sinon.spy((callback) => setImmediate(callback, boom));
    const connect = async.once(fn);
    expect([await Promise.all([failure(connect()), failure(connect())]), await viaCallback(connect)]).to.eql([
      [boom, boom],
      [boom],
    ]);
    expect(fn.callCount).to.equal(1);
  });
});

describe('restrict', () => {
  it('lets through only the calls from and to', async () => {
    const echo = async.restrict(async (n) => n, { from: 2, to: 3 });
    expect(await async.mapSeries([1, 2, 3, 4], echo)).to.eql([undefined, 2, 3, undefined]);
    expect(() => async.restrict(echo, { from: 3, to: 2 })).to.throw(RangeError, 'option to');
  });
});

describe('delay', () => {
  it('waits before each call', async () => {
    const clock = fakeClock();
    const called = async.delay(async () => clock.now, 50)();
    await clock.runAllAsync();
    expect(await called).to.equal(50);
  });
});

describe('negate', () => {
  it('inverts the result and passes an error on', async () => {
    expect(await async.negate(async (n) => n)(0)).to.equal(true);
    expect(await viaCallback(async.negate((callback) => callback(boom)))).to.eql([boom]);
  });
});
