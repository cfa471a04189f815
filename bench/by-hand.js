'use strict';
// The floor: loops written for the one job, with no guards, no events and no error handling.
const { LIMIT, PAYLOAD } = require('./workloads');

function all(items, call, done) {
  const results = new Array(items.length);
  let left = items.length;
  for (let index = 0; index < items.length; index++) {
    call(items[index], (_, value) => {
      results[index] = value;
      if (!--left) done(null, results);
    });
  }
}

function pooled(items, limit, call, done) {
  const results = new Array(items.length);
  let started = 0;
  let left = items.length;
  function next() {
    const index = started++;
    call(items[index], (_, value) => {
      results[index] = value;
      if (!--left) done(null, results);
      else if (started < items.length) next();
    });
  }
  for (let count = 0; count < limit && started < items.length; count++) next();
}

const awaiting = {
  all: (items, call) => Promise.all(items.map((item) => call(item))),
  async pooled(items, limit, call) {
    const results = new Array(items.length);
    let started = 0;
    const work = async () => {
      for (let index; (index = started++) < items.length;) results[index] = await call(items[index]);
    };
    await Promise.all(Array.from({ length: limit }, work));
    return results;
  },
};

module.exports = (input, style) => {
  const { items, double, tasks, steps, priorityOf } = input;
  const keys = Object.keys(input.object);
  const job = (loop, args, finish = (results) => results) =>
    style === 'await'
      ? () => awaiting[loop.name](...args()).then(finish)
      : (done) => loop(...args(), (_, results) => done(null, finish(results)));
  const run = (task, callback) => task(callback);
  const nothing = () => undefined;
  const byKey = (results) => {
    const object = {};
    for (let index = 0; index < keys.length; index++) object[keys[index]] = results[index];
    return object;
  };
  const batches = () =>
    Array.from({ length: Math.ceil(items.length / PAYLOAD) }, (_, n) =>
      items.slice(n * PAYLOAD, (n + 1) * PAYLOAD),
    );

  return {
    each: job(all, () => [items, double], nothing),
    map: job(all, () => [items, double]),
    mapSeries: job(pooled, () => [items, 1, double]),
    mapLimit: job(pooled, () => [items, LIMIT, double]),
    filter: job(
      all,
      () => [items, input.odd],
      (answers) => items.filter((n) => answers[n]),
    ),
    concat: job(
      all,
      () => [items, input.pair],
      (pieces) => [].concat(...pieces),
    ),
    mapValues: job(all, () => [Object.values(input.object), double], byKey),
    parallel: job(all, () => [tasks, run]),
    series: job(pooled, () => [tasks, 1, run]),
    // The tree's tasks are listed parents first, so by hand they can run in that order.
    auto: job(pooled, () => [tasks, 1, run], byKey),
    queue: job(pooled, () => [items, LIMIT, double], nothing),
    priorityQueue: job(
      pooled,
      () => [[...items].sort((a, b) => priorityOf(a) - priorityOf(b)), LIMIT, double],
      nothing,
    ),
    cargo: job(pooled, () => [batches(), 1, input.batch], nothing),
    waterfall:
      style === 'await'
        ? async () => {
            let value;
            for (const step of steps) value = await step(value);
            return value;
          }
        : (done) => {
            let position = 1;
            const next = (_, value) =>
              position === steps.length ? done(null, value) : steps[position++](value, next);
            steps[0](next);
          },
  };
};
