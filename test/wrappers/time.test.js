'use strict';
const { async, expect, failure, escaping, manual, sinon, turns } = require('../support');

const HOUR = 3_600_000;
const counter = () => {
  let calls = 0;
  return async () => ++calls;
};

describe('time', () => {
  it('is not moved by the system clock', async () => {
    const count = async.memoize(counter(), { ttl: HOUR });
    const send = async.throttle(counter(), HOUR, { trailing: false });
    await Promise.all([count(), send()]);
    sinon.stub(Date, 'now').returns(new Date().getTime() + 2 * HOUR);
    expect([await count(), await send()]).to.eql([1, 1]);
    send.cancel();
  });

  it('is moved by fake timers, and not by the system time that they show', async () => {
    const clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'], now: 5 * HOUR });
    const count = async.memoize(counter(), { ttl: 100 });
    await count();
    clock.setSystemTime(0);
    clock.tick(99);
    expect(await count()).to.equal(1);
    clock.tick(1);
    expect(await count()).to.equal(2);
  });
});

describe('throttle', () => {
  it('fires while the thread is too busy for its timer', () => {
    const now = sinon.stub(performance, 'now');
    const fn = manual();
    const report = async.throttle(fn, HOUR);
    for (let step = 0; step <= 4; step++) {
      now.returns((step * HOUR) / 2);
      report(step, () => {});
    }
    report.cancel();
    expect(fn.items()).to.eql([0, 2, 4]);
  });

  it('keeps its window through a flush with nothing to run', () => {
    const fn = manual();
    const report = async.throttle(fn, HOUR);
    report(1);
    report.flush();
    report(2);
    report.cancel();
    expect(fn.items()).to.eql([1]);
  });
});

describe('delay', () => {
  it('drops its waiting calls at cancel, without an unhandled rejection', async () => {
    const later = async.delay(expect.fail, HOUR);
    const escaped = await escaping(async () => {
      later();
      const dropped = later();
      later.cancel();
      expect((await failure(dropped)).name).to.equal('AbortError');
    });
    expect(escaped).to.eql({ uncaught: [], unhandled: [] });
  });
});

describe('the error of a timeout', () => {
  it('has the call in its stack', async () => {
    const never = () => new Promise(() => {});
    const calls = [
      () => async.withTimeout(never(), 1),
      () => async.waitFor(() => false, { timeout: 1 }),
      async.timeout(never, 1),
    ];
    for (const call of calls) {
      const loadInvoices = () => call();
      expect((await failure(loadInvoices())).stack).to.include('loadInvoices');
    }
  });
});

describe('memoize with options', () => {
  it('disowns the calls in flight at clear', async () => {
    const fn = manual();
    const load = async.memoize(fn, { ttl: HOUR });
    const before = load(1);
    load.clear();
    const after = load(1);
    fn.calls[1].callback(null, 'new');
    fn.calls[0].callback(null, 'old');
    expect([await before, await after, await load(1)]).to.eql(['old', 'new', 'new']);
  });

  it('asks a function for the time to keep each result', async () => {
    const count = async.memoize(counter(), { ttl: (n) => (n === 1 ? 0 : HOUR) });
    expect([await count(), await count(), await count()]).to.eql([1, 2, 2]);
    const wrong = async.memoize(counter(), { ttl: () => 'soon' });
    const { uncaught } = await escaping(async () => expect([await wrong(), await wrong()]).to.eql([1, 2]));
    expect(uncaught[0].message).to.include('memoize: what option ttl gives');
    await turns();
  });
});
