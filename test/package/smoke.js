'use strict';
// What must work in every runtime. Gives a promise of 'ok'. It is a classic script, for browsers load it as it is.
globalThis.smoke = async function smoke(main, v2, v1) {
  function same(actual, expected) {
    if (JSON.stringify(actual) !== JSON.stringify(expected))
      throw new Error(`${JSON.stringify(actual)} is not ${JSON.stringify(expected)}`);
  }
  const later = (n, callback) => setTimeout(() => callback(null, n * 2));

  for (const async of [main, v2, v1]) {
    same(await async.mapLimit([1, 2, 3], 2, later), [2, 4, 6]);
    same(
      await new Promise((resolve) =>
        async.map(
          [1],
          async (n) => -n,
          (...outcome) => resolve(outcome),
        ),
      ),
      [null, [-1]],
    );
    same(await async.waterfall([async.constant(1, 2), async (a, b) => a + b, later]), 6);
    same(await async.auto({ a: async () => 1, b: ['a', async (results) => results.a + 1] }), { a: 1, b: 2 });
    same(await async.series([(callback) => callback('failed')]).catch((error) => error), 'failed');
    same(
      await Promise.all([
        async.queue(later, 2).push(1),
        async.priorityQueue(later).push(2, 1),
        async.cargo(later, 1).push(3),
      ]),
      [2, 4, 6],
    );
    same(await async.memoize(later)(4), 8);
    await async.setImmediate();
    await async.nextTick();
    let left = 20000;
    await async.whilst(
      () => left-- > 0,
      (callback) => callback(),
    );
  }

  same(await v1.map({ a: 1 }, later), { a: 2 });
  same(await v2.mapSeries(new Set([1]), later), [2]);
  same(await main.autoInject({ a: async () => 1, b: (a, callback) => later(a, callback) }), { a: 1, b: 2 });
  same(
    await main
      .mapLimit([1], { errors: 'all' }, async () => Promise.reject('no'))
      .catch((error) => error.errors[0].cause),
    'no',
  );
  same(await main.queue(later, { context: true, maxLength: 1 }).pushAsync(1), 2);
  same([...Object.assign(main.queue(later), { paused: true })], []);
  same(await main.readAll(main.mapStream([1, 2], 2, async (n) => String(n))), '12');
  same(await main.withTimeout(new Promise(() => {}), 1, { fallback: 'late' }), 'late');
  same((await main.timed(main.rateLimit(async () => 1, { count: 1, per: 1 }))).value, 1);
  same(await main.cbToPromise(main.nodeify(main.memoize(async (n) => n, { ttl: 5 })))(5), 5);
  return 'ok';
};
