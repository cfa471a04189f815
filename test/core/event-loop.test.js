'use strict';
const { versions, async, expect, failure, viaCallback } = require('../support');

/** Gives a test that passes once a timer has had its turn. Work that starves timers never sees that. */
function timerFired() {
  let fired = false;
  setTimeout(() => (fired = true));
  return () => fired;
}

describe('work that could go on for ever lets timers fire', () => {
  const styles = { synchronous: (callback) => callback(), async: async () => {} };

  for (const [version, library] of Object.entries(versions)) {
    for (const [style, body] of Object.entries(styles)) {
      it(`${version} whilst with a ${style} body`, async () => {
        const fired = timerFired();
        await library.whilst(() => !fired(), body);
        expect(fired()).to.equal(true);
      });
    }

    it(`${version} forever`, async () => {
      let fired = timerFired();
      expect(await failure(library.forever((next) => next(fired() && 'timer' ? 'timer' : null)))).to.equal(
        'timer',
      );
      fired = timerFired();
      const error = await failure(library.forever(async () => fired() && Promise.reject(new Error('timer'))));
      expect(error.message).to.equal('timer');
    });

    it(`${version} queue whose tasks push more`, async () => {
      for (const worker of [(_task, callback) => callback(), async () => {}]) {
        const fired = timerFired();
        const queue = library.queue(worker, 2);
        await new Promise((resolve) => {
          const again = () => (fired() ? resolve() : queue.push(1, again));
          again();
        });
        expect(fired()).to.equal(true);
      }
    });
  }

  it('an endless generator, synchronous or async', async () => {
    function* endless() {
      for (;;) yield 1;
    }
    async function* endlessLater() {
      yield* endless();
    }
    for (const source of [endless, endlessLater]) {
      let fired = timerFired();
      expect(await async.someSeries(source(), async () => fired())).to.equal(true);
      fired = timerFired();
      expect(
        await viaCallback(async.someLimit, source(), 2, (_, callback) => callback(null, fired())),
      ).to.eql([null, true]);
    }
  });

  it('a chain of setImmediate, awaited pushes, memoized hits or limited calls', async () => {
    const queue = async.queue(async () => {});
    for (const step of [async.setImmediate, () => queue.push(1), async.memoize(async () => 1)]) {
      const fired = timerFired();
      while (!fired()) await step();
      expect(fired()).to.equal(true);
    }
    const fired = timerFired();
    const limited = async.limit((callback) => callback(), 1);
    await new Promise((resolve) => {
      const again = () => (fired() ? resolve() : limited(again));
      again();
    });
  });
});

describe('finite synchronous work ends in its tick', () => {
  it('over a generator, a loop and a full queue', async () => {
    const ended = [];
    async.eachSeries(
      new Array(200_000).values(),
      (_, callback) => callback(),
      () => ended.push('generator'),
    );
    let left = 5000;
    async.whilst(
      (callback) => callback(null, left--),
      (callback) => callback(),
      () => ended.push('loop'),
    );
    expect(ended).to.eql(['generator', 'loop']);

    await new Promise(setImmediate);
    const queue = async.queue((_, callback) => callback());
    queue.push(new Array(200_000).fill(0), () => {});
    await null;
    expect(queue.idle()).to.equal(true);
  });
});
