'use strict';
const { load, expect, viaCallback, failure, escaping, manual, turns, upTo } = require('../../support');

const v0 = load('v0').default;
const boom = new Error('boom');

describe('v0', () => {
  it('gives a promise for a call without a callback, and takes functions of any style', async () => {
    expect(await v0.map([1, 2], async (n) => n * 2)).to.eql([2, 4]);
    expect(await v0.filterSeries([1, 2], (n) => Promise.resolve(n > 1))).to.eql([2]);
    expect(await v0.detect([1, 2], async (n) => n > 1)).to.equal(2);
    expect(await v0.detect([1, 2], (n) => Promise.resolve(n > 2))).to.equal(undefined);
    expect(await v0.waterfall([async () => 1, (n) => Promise.resolve(n + 1)])).to.equal(2);
    expect(await v0.auto({ a: async () => 1, b: ['a', async ({ a }) => a + 1] })).to.eql({ a: 1, b: 2 });
    expect(await v0.memoize(async (n) => -n)(1)).to.equal(-1);
    expect(await v0.queue(async (n) => -n).push(1)).to.equal(-1);
    expect(await Promise.all(v0.cargo(async (batch) => batch.length).push([1, 2]))).to.eql([2, 2]);
    expect(await v0.setImmediate()).to.equal(undefined);
  });

  it('rejects for those who wait, and raises no unhandled rejection', async () => {
    const escaped = await escaping(async () => {
      v0.each([1], (_, callback) => callback(boom));
      v0.queue((_, callback) => callback(boom)).push(1);
      expect(await failure(v0.series([(callback) => callback(boom)]))).to.equal(boom);
      expect(await failure(v0.forever((callback) => callback(boom)))).to.equal(boom);
    });
    expect(escaped).to.eql({ uncaught: [], unhandled: [] });
  });

  it('visits what a crawler appends', async () => {
    const pages = [1];
    await viaCallback(v0.forEachSeries, pages, (page, next) =>
      setImmediate(next, void (page < 3 && pages.push(page + 1))),
    );
    expect(pages).to.eql([1, 2, 3]);
  });

  it('reads a collection that has a `map` of its own', async () => {
    expect(await v0.map({ length: 2, map: (each) => ['a', 'b'].map(each) }, async (s) => s + s)).to.eql([
      'aa',
      'bb',
    ]);
  });

  it('lets timers fire in a loop without end', async () => {
    let fired = false;
    setTimeout(() => (fired = true));
    expect(await viaCallback(v0.forever, (next) => next(fired && 'fired'))).to.eql(['fired']);
  });

  it('holds a queue at a concurrency of 0, and fills it as soon as that is raised', async () => {
    const queue = v0.queue(manual(), 0);
    upTo(5).forEach(queue.push);
    await turns(2);
    expect(queue.running()).to.equal(0);
    queue.concurrency = 3;
    await turns();
    expect(queue.running()).to.equal(3);
  });
});
