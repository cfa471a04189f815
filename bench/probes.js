'use strict';
// The measurements that are not rows of the speed table. Each runs in a fresh process and prints its figure.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const upTo = (count) => Array.from({ length: count }, (_, n) => n);
const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
const byCallback = (start) =>
  new Promise((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result))));
const nothing = () => {};

async function bestMs(runs, job) {
  let best = Infinity;
  while (runs--) {
    globalThis.gc();
    const began = performance.now();
    await job();
    best = Math.min(best, performance.now() - began);
  }
  return best;
}

function overGraph(parentsOf) {
  return (async, size) => {
    const end = (...args) => args.at(-1)(null, 1);
    const tasks = Object.fromEntries(
      upTo(size).map((n) => [`t${n}`, [...parentsOf(n, size).map((at) => `t${at}`), end]]),
    );
    return async () => assert.equal((await async.auto(tasks))[`t${size - 1}`], 1);
  };
}

function throughQueue(make) {
  return (async, size) => () =>
    byCallback((done) => {
      let left = size;
      const ended = () => --left || done();
      const push = make(async);
      for (let n = 0; n < size; n++) push(n, ended);
    });
}

/** A worker that ends its tasks in a scattered order, once for each turn of the event loop. */
function scattering() {
  let held = [];
  function release() {
    const callbacks = held;
    held = [];
    for (let from = 6; from >= 0; from--) for (let at = from; at < callbacks.length; at += 7) callbacks[at]();
  }
  return (_task, callback) => held.push(callback) > 1 || setImmediate(release);
}

const atOnce = (_task, callback) => callback();

/** By name: the smaller size, and what prepares a job of a given size. */
const GROWTH = {
  'auto, chain': [1e4, overGraph((n) => (n ? [n - 1] : []))],
  'auto, tree': [1e4, overGraph((n) => (n ? [(n - 1) >> 1] : []))],
  'auto, fan-in': [1e4, overGraph((n, size) => (n === size - 1 ? upTo(n) : []))],
  'concat': [
    1e5,
    (async, size) => {
      const items = upTo(size);
      return async () =>
        assert.equal((await async.concat(items, (n, callback) => callback(null, [n, n]))).length, size * 2);
    },
  ],
  'queue': [1e5, throughQueue((async) => async.queue(atOnce, 8).push)],
  'priorityQueue': [
    1e5,
    throughQueue((async) => {
      const { push } = async.priorityQueue(atOnce, 8);
      return (n, callback) => push(n, (n * 7919) % 1000, callback);
    }),
  ],
  'cargo': [1e5, throughQueue((async) => async.cargo(atOnce, 8).push)],
  'queue, 10,000 at once, out of order': [1e5, throughQueue((async) => async.queue(scattering(), 1e4).push)],
};

/** By name: what passes `total` items through, calling `see` with each. */
const ENDLESS = {
  'eachLimit over a generator': (async, total, see) => {
    function* numbers() {
      for (let n = 0; n < total; n++) yield n;
    }
    return async.eachLimit(numbers(), 8, async (n) => see(n));
  },
  'queue': (async, total, see) => {
    let pushed = 0;
    const queue = async.queue(async (n) => see(n), 8);
    const refill = () => pushed < total && queue.push(pushed++, refill);
    upTo(100).forEach(refill);
    return queue.drain();
  },
};

const filesUnder = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .map((name) => path.join(folder, name))
    .filter((file) => fs.statSync(file).isFile());

function statAndRead(file, callback) {
  fs.stat(file, (statError, stats) => {
    if (statError) return callback(statError);
    fs.readFile(file, (error, data) => callback(error, !error && data.length === stats.size));
  });
}

const probes = {
  requireMs(library) {
    const file = require.resolve(library);
    const began = performance.now();
    require(file);
    return performance.now() - began;
  },

  async bytesPerWaitingTask(library, withoutCallback) {
    const count = 1e6;
    const queue = (require(library).queue ?? require(library))(nothing, 1);
    queue.pause();
    const before = heap();
    for (let n = 0; n < count; n++) queue.push(n, withoutCallback ? undefined : nothing);
    // Before async 2, each push also holds a timer until the next turn.
    await new Promise(setImmediate);
    const bytes = (heap() - before) / count;
    assert.equal(queue.length(), count);
    return bytes;
  },

  async growth(library, name) {
    const [size, prepare] = GROWTH[name];
    return {
      size,
      small: await bestMs(9, prepare(require(library), size)),
      large: await bestMs(5, prepare(require(library), size * 10)),
    };
  },

  async heapOverTime(library, name) {
    const total = 1e7;
    const bytes = [];
    await ENDLESS[name](
      require(library),
      total,
      (n) => (n === 1e6 || n === total - 1000) && bytes.push(heap()),
    );
    return bytes;
  },

  /** Stats and reads the files of the installed BullMQ, 16 at a time. */
  async filesMs(library) {
    const files = filesUnder(path.dirname(require.resolve('bullmq/package.json')));
    const loaded = library === 'p-map' ? await import(library) : require(library);
    const job =
      library === 'p-map'
        ? () =>
            loaded.default(files, (file) => byCallback((done) => statAndRead(file, done)), {
              concurrency: 16,
            })
        : () => byCallback((done) => loaded.mapLimit(files, 16, statAndRead, done));
    return { files: files.length, ms: await bestMs(15, async () => assert.ok((await job()).every(Boolean))) };
  },

  /** Microseconds for each task of calls with ten tasks that only wait for a microtask. */
  async emptyTaskUs(library) {
    const [items, calls] = [upTo(10), 2000];
    const async = require(library);
    const job = async () => {
      for (let n = 0; n < calls; n++)
        await byCallback((done) => async.map(items, (_, callback) => queueMicrotask(callback), done));
    };
    return ((await bestMs(5, job)) * 1000) / calls / items.length;
  },
};

if (require.main === module) {
  const [name, ...args] = process.argv.slice(2);
  Promise.resolve(probes[name](...args)).then((figure) => console.log(JSON.stringify(figure)));
}

module.exports = { GROWTH, ENDLESS };
