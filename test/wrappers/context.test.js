'use strict';
const { AsyncLocalStorage } = require('node:async_hooks');
const { async, expect } = require('../support');

const request = new AsyncLocalStorage();
const IDS = ['a', 'b', 'c'];
const whoAmI = (callback) => setImmediate(callback, null, request.getStore());

/** Calls `fn` once in each request. Gives, for each, where the function ran and where its caller was answered. */
function inEachRequest(fn) {
  const call = (resolve) => fn((_error, ranIn) => resolve([ranIn, request.getStore()]));
  return Promise.all(IDS.map((id) => new Promise((resolve) => request.run(id, call, resolve))));
}

describe('each caller keeps its AsyncLocalStorage context', () => {
  const wrappers = {
    limit: [() => async.limit(whoAmI, 1), 'abc'],
    rateLimit: [() => async.rateLimit(whoAmI, { count: 1, per: 1 }), 'abc'],
    delay: [() => async.delay(whoAmI, 1), 'abc'],
    debounce: [() => async.debounce(whoAmI, 1), 'ccc'],
    once: [() => async.once(whoAmI), 'aaa'],
    dedupe: [() => async.dedupe(whoAmI), 'aaa'],
    memoize: [() => async.memoize(whoAmI), 'aaa'],
    'memoize with options': [() => async.memoize(whoAmI, { maxSize: 1 }), 'aaa'],
  };
  for (const [name, [make, ranIn]] of Object.entries(wrappers)) {
    it(`in ${name}`, async () => {
      expect(await inEachRequest(make())).to.eql(IDS.map((id, at) => [ranIn[at], id]));
    });
  }

  it('in throttle and delay, also when another request flushes them', async () => {
    for (const [wrap, ranIn] of [
      [async.throttle, 'acc'],
      [async.delay, 'abc'],
    ]) {
      const wrapped = wrap(whoAmI, 600_000);
      const seen = inEachRequest(wrapped);
      request.run('other', wrapped.flush);
      expect(await seen).to.eql(IDS.map((id, at) => [ranIn[at], id]));
      wrapped.cancel();
    }
  });

  it('while it waits for a queue', async () => {
    const queue = async.queue((_, callback) => setImmediate(callback), { maxLength: 1 });
    for (const wait of [queue.onIdle, queue.ready]) {
      request.run('other', () => queue.push(1));
      expect((await inEachRequest(wait)).map(([, answeredIn]) => answeredIn)).to.eql(IDS);
    }
  });
});
