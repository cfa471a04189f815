'use strict';
const { Readable } = require('node:stream');
const fc = require('fast-check');
const { async, expect, failure, load, turns, upTo, viaCallback } = require('../support');

const { stop, indexed } = async;
const STYLES = {
  'a throw': (answer) => async (item) => answer(item),
  'a callback at once': (answer) => (item, callback) => {
    let result;
    try {
      result = answer(item);
    } catch (error) {
      return callback(error);
    }
    callback(null, result);
  },
};
const SOURCES = { 'an array': (list) => list, 'a set': (list) => new Set(list), 'a stream': Readable.from };

describe('stop', () => {
  const WANTED = {
    each: () => undefined,
    map: (before) => before.map((n) => n % 2),
    filter: (before) => before.filter((n) => n % 2),
    reject: (before) => before.filter((n) => !(n % 2)),
    concat: (before) => before.map((n) => n % 2),
  };
  for (const [style, iterateeOf] of Object.entries(STYLES)) {
    for (const [source, sourceOf] of Object.entries(SOURCES)) {
      it(`by ${style} leaves ${source} as break would`, async () => {
        const at = fc.integer({ min: 0, max: 5 });
        const property = fc.asyncProperty(fc.constantFrom(...Object.keys(WANTED)), at, async (name, last) => {
          const seen = [];
          const iteratee = iterateeOf((n) => {
            seen.push(n);
            if (n === last) throw stop();
            return n % 2;
          });
          const wanted = WANTED[name](upTo(last));
          expect(await async[`${name}Series`](sourceOf(upTo(6)), iteratee)).to.eql(wanted);
          const options = { concurrency: 1, errors: 'all' };
          const [error, results] = await viaCallback(
            async[`${name}Limit`],
            sourceOf(upTo(6)),
            options,
            iteratee,
          );
          expect([error, results, seen]).to.eql([null, wanted, [...upTo(last + 1), ...upTo(last + 1)]]);
        });
        await fc.assert(property, { seed: 1, numRuns: 40 });
      });
    }
  }

  it('starts nothing new without a limit either', async () => {
    const iteratee = (n, callback) => (n === 1 ? callback(stop(5)) : setImmediate(callback, null, n));
    expect(await async.map([0, 1, 2], iteratee)).to.eql([0, 5]);
    expect(await async.sortBy([3, 1, 2], iteratee)).to.eql([3, 1]);
    expect(await async.sortBy([1, 2], iteratee)).to.eql([1]);
  });

  for (const limit of [2, { concurrency: 2, errors: 'wait' }]) {
    it(`waits for the running tasks, and reports their failure, with the limit ${JSON.stringify(limit)}`, async () => {
      const run = (error) =>
        async.mapLimit(upTo(9), limit, (n, callback) =>
          n ? callback(stop()) : setImmediate(callback, error, 'late'),
        );
      expect(await run(null)).to.eql(['late']);
      expect(await failure(run('broke'))).to.equal('broke');
    });
  }

  it('closes the source at once, also during a read', async () => {
    const stream = new Readable({ objectMode: true, read() {} });
    stream.push(1);
    stream.push(2);
    const iteratee = async (n) => {
      await turns(n);
      if (n === 1) throw stop('first');
      return stream.destroyed;
    };
    expect(await async.mapLimit(stream, 3, iteratee)).to.eql(['first', true]);
  });

  it('ends the flows with the result that it is given, or those so far', async () => {
    const never = () => expect.fail('ran');
    const stopping =
      (...result) =>
      async () =>
        Promise.reject(stop(...result));
    expect(await async.series([async () => 1, stopping(2), never])).to.eql([1, 2]);
    expect(await async.series({ a: async () => 1, b: stopping(), c: never })).to.eql({ a: 1 });
    expect(await async.waterfall([stopping('early'), never])).to.equal('early');
    expect(await async.seq(async (n) => n + 1, stopping(), never)(1)).to.equal(2);
    expect(await async.reduce([1, 2, 3], 0, (sum, n, next) => next(n > 2 ? stop() : null, sum + n))).to.equal(
      3,
    );
    expect(await async.whilst(async () => true, stopping('found'))).to.equal('found');
    const graph = { slow: () => turns().then(() => 1), b: stopping(2), c: ['slow', never], d: stopping() };
    expect(await async.auto(graph, { errors: 'wait' })).to.eql({ slow: 1, b: 2 });
  });

  it('ends mapStream and the pipelines', async () => {
    const iteratee =
      (...last) =>
      async (n) =>
        n === 2 ? Promise.reject(stop(...last)) : n;
    const read = (...last) => async.map(async.mapStream(upTo(9), 1, iteratee(...last)), async (n) => n);
    expect([await read(), await read('end')]).to.eql([
      [0, 1],
      [0, 1, 'end'],
    ]);
    expect(await load('fp').mapSeries(iteratee())(upTo(9))).to.eql([0, 1]);
    expect(await load('fp').findIndex(iteratee())([0, 2, 1])).to.equal(2);
  });

  it('is not retried, and explains itself where there is no loop', async () => {
    let calls = 0;
    const task = async.retryable(3, async () => Promise.reject(stop(++calls)));
    expect(await async.series([task, task])).to.eql([1]);
    expect((await failure(task())).message).to.include('stop() reached no loop');
  });
});

describe('indexed', () => {
  const label = indexed(async (item, index) => item + index);

  it('gives the index or the key, in either style and to each call anew', async () => {
    expect([await async.map(['a', 'b'], label), await async.mapLimit(new Set('xy'), 1, label)]).to.eql([
      ['a0', 'b1'],
      ['x0', 'y1'],
    ]);
    expect(await async.mapSeries({ k: 'a' }, label)).to.eql(['ak']);
    const isOdd = indexed((_item, index, callback) => callback(null, index % 2));
    expect(await viaCallback(async.filterLimit, ['a', 'b'], { concurrency: 1 }, isOdd)).to.eql([null, ['b']]);
    expect(await async.map(async.mapStream(['a', 'b'], 2, label), async (text) => text)).to.eql(['a0', 'b1']);
  });

  it('counts from the start in both folds', async () => {
    const join = indexed(async (text, item, index) => text + item + index);
    expect(await async.reduce(['a', 'b'], '', join)).to.equal('a0b1');
    expect(await async.reduceRight(['a', 'b'], '', join)).to.equal('b1a0');
    expect(await async.reduceRight({ x: 'a', y: 'b' }, '', join)).to.equal('byax');
  });

  it('names its mistakes', async () => {
    expect(() => indexed(1)).to.throw('indexed: iteratee');
    expect((await failure(async.map([1], async.retryable(label)))).message).to.include(
      'indexed: pass its result',
    );
  });
});
