'use strict';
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

describe('limit', () => {
  it('runs that many at a time, in order, and counts them', () => {
    const [fn, ended] = [manual(), sinon.spy()];
    const limited = async.limit(fn, 2);
    for (const n of upTo(4)) limited(n, ended);
    expect([limited.running, limited.waiting]).to.eql([2, 2]);
    fn.end(1, boom);
    expect([fn.items(), ended.args, limited.running, limited.waiting]).to.eql([[0, 1, 2], [[boom]], 2, 1]);
  });

  it('frees its place after a throw, and passes many synchronous calls', async () => {
    const first = manual();
    const limited = async.limit(
      (n, callback) => (n < 0 ? first(n, callback) : n ? callback(null, n) : sinon.stub().throws(boom)()),
      1,
    );
    limited(-1);
    limited(0, expect.fail);
    const rest = Promise.all(upTo(50_000).map((n) => limited(n + 1)));
    expect((await escaping(() => first.end(-1))).uncaught).to.eql([boom]);
    expect(await rest).to.have.length(50_000);
  });

  it('names a bad argument', () => {
    expect(() => async.limit(manual())).to.throw(RangeError, 'limit: concurrency');
    expect(() => async.rateLimit(manual(), { count: 1 })).to.throw(RangeError, 'rateLimit: option per');
  });
});

describe('rateLimit', () => {
  it('starts each call as early as its window allows, first come, first served, and leaves no timer', () => {
    const size = fc.integer({ min: 1, max: 4 });
    const property = fc.property(size, fc.array(fc.nat(150), { maxLength: 25 }), (count, gaps) => {
      const clock = fakeClock();
      const [starts, expected] = [[], []];
      const limited = async.rateLimit((n, callback) => callback(void starts.push([n, clock.now])), {
        count,
        per: 100,
      });
      gaps.forEach((gap, n) => {
        clock.tick(gap % 3 ? 0 : gap);
        expected.push([n, Math.max(clock.now, n < count ? 0 : expected[n - count][1] + 100)]);
        limited(n, () => {});
      });
      clock.runAll();
      expect(starts).to.eql(expected);
      expect(clock.now).to.equal(expected.at(-1)?.[1] ?? 0);
      clock.restore();
    });
    fc.assert(property, { seed: 5, numRuns: 200 });
  });

  it('waits no longer for a clock that was set back', async () => {
    const clock = fakeClock();
    clock.setSystemTime(1e6);
    const limited = async.rateLimit(async () => {}, { count: 1, per: 100 });
    await limited();
    clock.setSystemTime(0);
    limited();
    await clock.tickAsync(100);
    expect(limited.waiting).to.equal(0);
  });
});

describe('debounce and throttle', () => {
  /** Calls at the given times. Gives for each caller the call that ran for it, and when. */
  async function outcomes(name, options, times) {
    const clock = fakeClock();
    const wrapped = async[name](async (at) => `${at}@${clock.now}`, 100, options);
    const calls = [];
    for (const at of times) {
      await clock.tickAsync(at - clock.now);
      calls.push(wrapped(at));
    }
    await clock.runAllAsync();
    return (await Promise.all(calls)).join(' ');
  }

  const TIMES = [0, 60, 120, 400];
  for (const [name, options, expected] of [
    ['debounce', undefined, '120@220 120@220 120@220 400@500'],
    ['debounce', { leading: true }, '0@0 120@220 120@220 400@400'],
    ['debounce', { leading: true, trailing: false }, '0@0 0@0 0@0 400@400'],
    ['throttle', undefined, '0@0 60@100 120@200 400@400'],
    ['throttle', { leading: false }, '60@100 60@100 120@200 400@500'],
    ['throttle', { trailing: false }, '0@0 0@0 120@120 400@400'],
  ]) {
    it(`${name} with ${JSON.stringify(options)} gives every caller an outcome`, async () => {
      expect(await outcomes(name, options, TIMES)).to.equal(expected);
    });
  }

  it('run the waiting call on flush, and fail it quietly on cancel', async () => {
    const clock = fakeClock();
    const wrapped = async.debounce(async (n) => n, 100);
    const flushed = wrapped(1);
    wrapped.flush();
    expect(await flushed).to.equal(1);
    const escaped = await escaping(async () => {
      wrapped('forgotten');
      const told = viaCallback(wrapped, 2);
      wrapped.cancel();
      wrapped.cancel();
      expect((await told)[0].name).to.equal('AbortError');
    });
    expect([escaped.unhandled, clock.countTimers()]).to.eql([[], 0]);
  });

  it('fail all callers of a run that throws', async () => {
    const clock = fakeClock();
    const trailing = async.debounce(sinon.stub().throws(boom), 100);
    const failed = Promise.all([failure(trailing()), failure(trailing())]);
    clock.tick(100);
    const leading = async.throttle(sinon.stub().throws(boom), 100, { trailing: false });
    expect([await failed, await failure(leading()), await failure(leading())]).to.eql([
      [boom, boom],
      boom,
      boom,
    ]);
  });

  it('name a bad argument', () => {
    expect(() => async.debounce(manual())).to.throw(RangeError, 'debounce: ms');
    expect(() => async.debounce(manual(), 1, { trailing: false })).to.throw('leading or trailing');
  });
});
