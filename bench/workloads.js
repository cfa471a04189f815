'use strict';
// What is measured. A job is one call over all items: `job(done)` in the callback styles, and `job()` to await.

const SIZES = [10, 1000];
const STYLES = ['sync', 'deferred', 'await'];
const LIMIT = 8;
const PAYLOAD = 8;

/**
 * The cheapest deferral there is: a ring of callbacks, which one microtask empties. It lets go of each, or the rows
 * would measure how much a library's old callbacks keep alive.
 */
function makeDeferral() {
  const ring = new Array(4096).fill(undefined);
  const resolved = Promise.resolve();
  let [first, end, isDue] = [0, 0, false];
  function flush() {
    while (first !== end) {
      const callback = ring[first];
      const value = ring[first + 1];
      ring[first] = ring[first + 1] = undefined;
      first = (first + 2) & (ring.length - 1);
      callback(null, value);
    }
    isDue = false;
  }
  return (callback, value) => {
    if (!isDue) resolved.then(flush);
    isDue = true;
    ring[end] = callback;
    ring[end + 1] = value;
    end = (end + 2) & (ring.length - 1);
  };
}
const defer = makeDeferral();

/** Every task adds to this, so that work which was skipped shows. */
const tally = { sum: 0 };
const doubled = (n) => ((tally.sum += n), n * 2);
const isOdd = (n) => ((tally.sum += n), n % 2 === 1);
const pair = (n) => ((tally.sum += n), [n, n]);
const successor = (n) => ((tally.sum += n), n + 1);
const total = (batch) => batch.reduce((sum, n) => sum + doubled(n), 0);

const functions = {
  sync: {
    double: (n, callback) => callback(null, doubled(n)),
    odd: (n, callback) => callback(null, isOdd(n)),
    pair: (n, callback) => callback(null, pair(n)),
    keyed: (n, _key, callback) => callback(null, doubled(n)),
    step: (n, callback) => callback(null, successor(n)),
    batch: (batch, callback) => callback(null, total(batch)),
    task: (n) => (callback) => callback(null, doubled(n)),
    dependent: (n) => (_results, callback) => callback(null, doubled(n)),
    first: (callback) => callback(null, 1),
  },
  deferred: {
    double: (n, callback) => defer(callback, doubled(n)),
    odd: (n, callback) => defer(callback, isOdd(n)),
    pair: (n, callback) => defer(callback, pair(n)),
    keyed: (n, _key, callback) => defer(callback, doubled(n)),
    step: (n, callback) => defer(callback, successor(n)),
    batch: (batch, callback) => defer(callback, total(batch)),
    task: (n) => (callback) => defer(callback, doubled(n)),
    dependent: (n) => (_results, callback) => defer(callback, doubled(n)),
    first: (callback) => defer(callback, 1),
  },
  await: {
    double: async (n) => doubled(n),
    odd: async (n) => isOdd(n),
    pair: async (n) => pair(n),
    keyed: async (n) => doubled(n),
    step: async (n) => successor(n),
    batch: async (batch) => total(batch),
    task: (n) => async () => doubled(n),
    dependent: (n) => async () => doubled(n),
    first: async () => 1,
  },
};

const keyed = (items, convert) => Object.fromEntries(items.map((n) => [`key${n}`, convert(n)]));
const twice = (items) => items.map((n) => n * 2);

/** The result that each workload must give. Those that give none are checked by the tally alone. */
const expected = {
  each: () => undefined,
  eachSeries: () => undefined,
  eachLimit: () => undefined,
  map: twice,
  mapSeries: twice,
  mapLimit: twice,
  filter: (items) => items.filter((n) => n % 2 === 1),
  concat: (items) => items.flatMap((n) => [n, n]),
  mapValues: (items) => keyed(items, (n) => n * 2),
  parallel: twice,
  series: twice,
  waterfall: (items) => items.length,
  whilst: () => undefined,
  auto: (items) => keyed(items, (n) => n * 2),
  queue: () => undefined,
  priorityQueue: () => undefined,
  cargo: () => undefined,
};

function inputsFor(size, style) {
  const items = Array.from({ length: size }, (_, n) => n);
  const fns = functions[style];
  return {
    ...fns,
    items,
    object: keyed(items, (n) => n),
    tasks: items.map(fns.task),
    steps: items.map((n) => (n ? fns.step : fns.first)),
    /** A binary tree. `dependent` makes the function of a task that has a parent. */
    graph: (dependent = fns.dependent) =>
      keyed(items, (n) => (n ? [`key${(n - 1) >> 1}`, dependent(n)] : fns.task(n))),
    priorityOf: (n) => (n * 7) % 10,
  };
}

const rows = Object.keys(expected).flatMap((workload) =>
  SIZES.flatMap((size) =>
    STYLES.map((style) => ({ workload, size, style, id: `${workload} ${size} ${style}` })),
  ),
);

/** What programs do most: short lists of steps, and long collections. The headline figures are of these. */
const COMMON = [
  'each 1000 sync',
  'each 10 deferred',
  'eachSeries 10 deferred',
  'eachLimit 1000 deferred',
  'map 1000 sync',
  'map 10 deferred',
  'mapSeries 1000 deferred',
  'mapLimit 1000 deferred',
  'mapLimit 1000 await',
  'filter 1000 deferred',
  'parallel 10 deferred',
  'series 10 deferred',
  'waterfall 10 sync',
  'waterfall 10 deferred',
  'whilst 1000 deferred',
  'auto 10 deferred',
  'queue 1000 deferred',
  'queue 1000 await',
];

module.exports = { rows, COMMON, inputsFor, expected, tally, LIMIT, PAYLOAD };
