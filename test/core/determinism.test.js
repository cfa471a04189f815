'use strict';
const { async, expect, turns } = require('../support');

/** Gives how many rounds a loop had taken when the event loop first turned. */
async function roundsBeforeTurn(body) {
  let rounds = 0;
  let atTurn;
  setImmediate(() => (atTurn = rounds));
  await async.whilst(
    async () => atTurn === undefined,
    async () => (rounds++, body()),
  );
  return atTurn;
}

describe('what runs in which tick', () => {
  it('does not depend on the clock', async () => {
    const { now } = Date;
    const usual = await roundsBeforeTurn(() => {});
    let time = now();
    Date.now = () => (time += 1000);
    try {
      expect(await roundsBeforeTurn(Date.now)).to.equal(usual);
    } finally {
      Date.now = now;
    }
    expect(usual).to.be.within(10_000, 11_001);
  });

  it('does not depend on a neighbour that has had to yield', async () => {
    let ended = false;
    const neighbour = async.whilst(
      (answer) => answer(null, !ended),
      (next) => next(),
    );
    const seen = [];
    async.queue((task, callback) => callback(null, seen.push(task))).push('queue');
    async.setImmediate(() => seen.push('setImmediate'));
    async.ensureAsync((callback) => callback())(() => seen.push('ensureAsync'));
    await null;
    expect(seen).to.eql(['queue', 'setImmediate', 'ensureAsync']);
    ended = true;
    await neighbour;
  });

  it('starts a queue in a microtask however many tasks it has had in earlier turns', async () => {
    const queue = async.queue((_, callback) => callback());
    for (let turn = 0; turn < 30; turn++) {
      queue.push(new Array(1000).fill(0), () => {});
      await null;
      expect(queue.idle()).to.equal(true);
      await turns();
    }
  });

  it('yields in a chain of setImmediate, also through promises, and not among calls made together', async () => {
    let hasTurned = false;
    setImmediate(() => (hasTurned = true));
    let calls = 0;
    for (let count = 0; count < 30_000; count++) async.setImmediate(() => calls++);
    await null;
    expect([calls, hasTurned]).to.eql([30_000, false]);
    while (!hasTurned) await new Promise((resolve) => async.setImmediate(resolve));

    hasTurned = false;
    setImmediate(() => (hasTurned = true));
    await new Promise((resolve) => {
      const link = () => (hasTurned ? resolve() : async.setImmediate(link));
      link();
    });
  });
});

describe('a task that throws to its caller and calls back later', () => {
  const boom = new Error('boom');
  const task = (callback) => {
    setImmediate(callback, null, 'late');
    throw boom;
  };
  const wrappers = {
    memoize: () => async.memoize(task),
    'memoize with options': () => async.memoize(task, { maxSize: 1 }),
    dedupe: () => async.dedupe(task),
    once: () => async.once(task),
    limit: () => async.limit(task, 1),
    rateLimit: () => async.rateLimit(task, { count: 1, per: 1 }),
    throttle: () => async.throttle(task, 1),
    retryable: () => async.retryable({ signal: new AbortController().signal }, task),
    timeout: () => async.timeout(task, 60_000),
    ensureAsync: () => async.ensureAsync(task),
    restrict: () => async.restrict(task, {}),
    withTimeout: () => (callback) => async.withTimeout(task, 60_000, callback),
    waitFor: () => (callback) => async.waitFor(task, callback),
  };
  for (const [name, make] of Object.entries(wrappers)) {
    it(`still ends a call of ${name}`, async () => {
      const outcome = await new Promise((resolve) => {
        expect(() => make()((...args) => resolve(args))).to.throw(boom);
      });
      expect(outcome).to.eql([null, 'late']);
    });
  }
});
