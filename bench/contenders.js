'use strict';
// How each library does each workload. A library that has no way to do a row gives nothing for it.
const { LIMIT, PAYLOAD } = require('./workloads');

/** A callback for all tasks of a queue, which calls `done` after the last. */
function countdown(count, done) {
  return () => --count || done(null);
}

/** The jobs of a library with async's API. Given no `done`, they return its promises. */
function likeAsync(async, input, { major = 3, isAwaited = false } = {}) {
  const { items, double, priorityOf } = input;
  const graph = input.graph(major <= 1 ? input.task : undefined);
  const fill = (queue, done) => {
    const ended = countdown(items.length, done);
    for (const n of items) queue.push(n, ended);
  };
  return {
    each: (done) => async.each(items, double, done),
    eachSeries: (done) => async.eachSeries(items, double, done),
    eachLimit: (done) => async.eachLimit(items, LIMIT, double, done),
    map: (done) => async.map(items, double, done),
    mapSeries: (done) => async.mapSeries(items, double, done),
    mapLimit: (done) => async.mapLimit(items, LIMIT, double, done),
    filter:
      major <= 1
        ? (done) =>
            async.filter(
              items,
              (n, answer) => input.odd(n, (_, odd) => answer(odd)),
              (kept) => done(null, kept),
            )
        : (done) => async.filter(items, input.odd, done),
    concat: (done) => async.concat(items, input.pair, done),
    mapValues:
      major > 1
        ? (done) => async.mapValues(input.object, input.keyed, done)
        : major && ((done) => async.map(input.object, double, done)),
    parallel: (done) => async.parallel(input.tasks, done),
    series: (done) => async.series(input.tasks, done),
    waterfall: (done) => async.waterfall(input.steps, done),
    whilst(done) {
      let n = 0;
      const goesOn = () => n < items.length;
      const test = major < 3 ? goesOn : isAwaited ? async () => goesOn() : (answer) => answer(null, goesOn());
      const body = isAwaited ? async () => void (await double(n++)) : (next) => double(n++, next);
      return async.whilst(test, body, done && ((error) => done(error)));
    },
    auto: (done) => async.auto(graph, done),
    queue: (done) => fill(async.queue(double, LIMIT), done),
    cargo: (done) => fill(async.cargo(input.batch, PAYLOAD), done),
    priorityQueue(done) {
      const queue = async.priorityQueue(double, LIMIT);
      const ended = countdown(items.length, done);
      for (const n of items) queue.push(n, priorityOf(n), ended);
    },
  };
}

const nothing = () => undefined;
const allOf = (promises) => Promise.all(promises).then(nothing);

function async3(async) {
  return (input, style) => {
    const jobs = likeAsync(async, input, { isAwaited: style === 'await' });
    if (style !== 'await') return jobs;
    const { items, double, priorityOf } = input;
    const fill = (queue) => allOf(items.map((n) => queue.pushAsync(n)));
    return {
      ...jobs,
      queue: () => fill(async.queue(double, LIMIT)),
      cargo: () => fill(async.cargo(input.batch, PAYLOAD)),
      priorityQueue() {
        const queue = async.priorityQueue(double, LIMIT);
        return allOf(items.map((n) => queue.pushAsync(n, priorityOf(n))));
      },
    };
  };
}

/** async 2 takes async functions but returns no promises. */
function async2(async) {
  return (input, style) => {
    const jobs = likeAsync(async, input, { major: 2, isAwaited: style === 'await' });
    if (style !== 'await') return jobs;
    const promised = (job) => () =>
      new Promise((resolve, reject) => job((error, result) => (error ? reject(error) : resolve(result))));
    return Object.fromEntries(Object.entries(jobs).map(([name, job]) => [name, promised(job)]));
  };
}

const callbacksOnly = (async, options) => (input, style) =>
  style === 'await' ? {} : likeAsync(async, input, options);
const awaitOnly = (jobs) => (input, style) => (style === 'await' ? jobs(input) : {});
const async1 = (async) => callbacksOnly(async, { major: 1 });
const async0 = (async) => callbacksOnly(async, { major: 0 });

const fastq = (makeQueue) => (input, style) => ({
  queue(done) {
    if (style === 'await') {
      const queue = makeQueue.promise(input.double, LIMIT);
      return allOf(input.items.map((n) => queue.push(n)));
    }
    const queue = makeQueue(input.double, LIMIT);
    const ended = countdown(input.items.length, done);
    for (const n of input.items) queue.push(n, ended);
  },
});

const pMap = ({ default: map, pMapSkip }) =>
  awaitOnly(({ items, double, odd, tasks }) => ({
    each: () => map(items, double).then(nothing),
    eachSeries: () => map(items, double, { concurrency: 1 }).then(nothing),
    eachLimit: () => map(items, double, { concurrency: LIMIT }).then(nothing),
    map: () => map(items, double),
    mapSeries: () => map(items, double, { concurrency: 1 }),
    mapLimit: () => map(items, double, { concurrency: LIMIT }),
    filter: () => map(items, async (n) => ((await odd(n)) ? n : pMapSkip)),
    parallel: () => map(tasks, (task) => task()),
    series: () => map(tasks, (task) => task(), { concurrency: 1 }),
  }));

const pQueue = ({ default: Queue }) =>
  awaitOnly(({ items, double, priorityOf }) => {
    const fill = (optionsOf) => {
      const queue = new Queue({ concurrency: LIMIT });
      return allOf(items.map((n) => queue.add(() => double(n), optionsOf(n))));
    };
    return { queue: () => fill(nothing), priorityQueue: () => fill((n) => ({ priority: -priorityOf(n) })) };
  });

module.exports = {
  'async-classic': async () => async3(require('async-classic')),
  // A copy, for the getters of a module would cost every call.
  'previous release': async () => async3({ ...require('../test/support/released').previousRelease() }),
  'async 3': async () => async3(require('async3')),
  'neo-async': async () => callbacksOnly(require('neo-async'), { major: 2 }),
  fastq: async () => fastq(require('fastq')),
  'p-map': async () => pMap(await import('p-map')),
  'p-queue': async () => pQueue(await import('p-queue')),
  'by hand': async () => require('./by-hand'),
  v2: async () => async2(require('async-classic/v2')),
  'async 2': async () => async2(require('async2')),
  v1: async () => async1(require('async-classic/v1')),
  'async 1': async () => async1(require('async1')),
  v0: async () => async0(require('async-classic/v0')),
  'async 0.9': async () => async0(require('async09')),
  'exact/v3': async () => async3(require('async-classic/exact/v3')),
  'exact/v2': async () => async2(require('async-classic/exact/v2')),
  'exact/v1': async () => async1(require('async-classic/exact/v1')),
  'exact/v0': async () => async0(require('async-classic/exact/v0')),
};
