'use strict';
// The cost of one call through an adapter, with a function that answers at once. Each contender has its own process.
const { execFileSync } = require('node:child_process');
const util = require('node:util');
const { median } = require('./speed');

const CALLS = 300_000;
const byCallback = (n, callback) => callback(null, n);
const byPromise = async (n) => n;

const awaiting = (call) => async () => {
  for (let n = 0; n < CALLS; n++) if ((await call(n)) !== n) throw new Error('wrong result');
};
const callingBack = (call) => () =>
  new Promise((resolve, reject) => {
    const next = (error, n) => (error ? reject(error) : n < CALLS ? call(n + 1, next) : resolve());
    call(0, next);
  });
const method = (object, name) => awaiting((n) => object[name](n));
const ours = () => require('async-classic');
const bluebird = () => require('bluebird');

/** In each row, ours comes first. */
const ROWS = {
  '`cbToPromise`': {
    ours: () => awaiting(ours().cbToPromise(byCallback)),
    'util.promisify': () => awaiting(util.promisify(byCallback)),
    bluebird: () => awaiting(bluebird().promisify(byCallback)),
  },
  'a method of `cbToPromiseAll`': {
    ours: () => method(ours().cbToPromiseAll({ get: byCallback }), 'get'),
    'util.promisify': () => method({ get: util.promisify(byCallback) }, 'get'),
    bluebird: () => method(bluebird().promisifyAll({ get: byCallback }), 'getAsync'),
  },
  '`nodeify` with a callback': {
    ours: () => callingBack(ours().nodeify(byPromise)),
    'util.callbackify': () => callingBack(util.callbackify(byPromise)),
    bluebird: (Bluebird = bluebird()) =>
      callingBack((n, done) => Bluebird.resolve(byPromise(n)).asCallback(done)),
  },
  '`nodeify`, awaited': {
    ours: () => awaiting(ours().nodeify(byPromise)),
    'the bare function': () => awaiting(byPromise),
  },
};

async function nanosecondsPerCall(job) {
  const times = [];
  for (let round = 0; round < 7; round++) {
    const began = performance.now();
    await job();
    times.push(((performance.now() - began) * 1e6) / CALLS);
  }
  return median(times);
}

/** Nanoseconds for a call, by row and contender: the median of five processes, which take turns. */
function measureAdapters() {
  const measure = (row, name) => Number(execFileSync(process.execPath, [__filename, row, name]));
  return Object.fromEntries(
    Object.entries(ROWS).map(([row, contenders]) => {
      const names = Object.keys(contenders);
      const rounds = Array.from({ length: 5 }, () => names.map((name) => measure(row, name)));
      return [
        row,
        Object.fromEntries(names.map((name, at) => [name, median(rounds.map((round) => round[at]))])),
      ];
    }),
  );
}

if (require.main === module)
  nanosecondsPerCall(ROWS[process.argv[2]][process.argv[3]]()).then((ns) => console.log(String(ns)));

module.exports = { measureAdapters };
