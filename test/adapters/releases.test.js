'use strict';
const fc = require('fast-check');
const { async, escaping, expect } = require('../support');
const { releasedLibraries } = require('../support/released');
const { shapes, functionOf } = require('./shapes');

const told = (promise, tell) => promise.then((row) => tell(null, row), tell);
const first = (tell) => (error, rows) => tell(error, rows?.[0]);

const USES = {
  nodeify: (lib, f, id, tell) => lib.nodeify(f)(id, tell),
  'nodeify, awaited': (lib, f, id, tell) => told(lib.nodeify(f)(id), tell),
  nodeifyAll: (lib, f, id, tell) => lib.nodeifyAll({ f }).f(id, tell),
  'nodeifyAll, awaited': (lib, f, id, tell) => told(lib.nodeifyAll({ f }).f(id), tell),
  cbToPromise: (lib, f, id, tell) => told(lib.cbToPromise(f)(id), tell),
  cbToPromiseAll: (lib, f, id, tell) => told(lib.cbToPromiseAll({ f }).f(id), tell),
  asyncify: (lib, f, id, tell) => lib.asyncify(f)(id, tell),
  map: (lib, f, id, tell) => lib.map([id], f, first(tell)),
  'mapLimit, awaited': (lib, f, id, tell) => told(lib.mapLimit([id], 1, f), first(tell)),
  waterfall: (lib, f, id, tell) => lib.waterfall([lib.constant(id), f], tell),
  series: (lib, f, id, tell) => lib.series([lib.apply(f, id)], first(tell)),
  autoInject: (lib, f, id, tell) => lib.autoInject({ 0: lib.apply(f, id) }, first(tell)),
  queue: (lib, f, id, tell) => lib.queue(f).push(id, tell),
  retryable: (lib, f, id, tell) => lib.retryable(1, f)(id, tell),
  memoize: (lib, f, id, tell) => lib.memoize(f)(id, tell),
  limit: (lib, f, id, tell) => told(lib.limit(f, 1)(id), tell),
};

/** The uses in which the function gives its row, and its error, once each and with nothing thrown. */
async function usesThatWork(library, code) {
  const working = [];
  for (const [name, use] of Object.entries(USES)) {
    const heard = [];
    const { uncaught, unhandled } = await escaping(() => {
      for (const id of [1, -1]) {
        try {
          use(library, functionOf(code), id, (error, row) => heard.push(error ? error.message : row));
        } catch (thrown) {
          heard.push(thrown);
        }
      }
    });
    if (heard.sort().join() === 'no row,row 1' && !uncaught.length && !unhandled.length) working.push(name);
  }
  return working;
}

/** In a plain function that returns the call to which it hands the parameter, `next` counts as data and `done` as a callback. */
const isAmbiguous = (code, use) =>
  use.startsWith('nodeifyAll') &&
  !/async|yield|__awaiter/.test(code) &&
  /return \w+\(id, ((options, )?next|unmixed\(done)\)/.test(code);

describe('a function shape that worked on a released version', () => {
  it('gives the same outcome', async () => {
    const released = releasedLibraries();
    const { RUNS = 2500, SEED = 28 } = process.env;
    const broken = [];
    let compared = 0;
    for (const { shape, build, code } of fc.sample(shapes, { numRuns: Number(RUNS), seed: Number(SEED) })) {
      const now = await usesThatWork(async, code);
      for (const [version, library] of Object.entries(released)) {
        const before = await usesThatWork(library, code);
        const lost = before.filter((use) => !now.includes(use) && !isAmbiguous(code, use));
        compared += before.length;
        if (lost.length) broken.push(`${shape}, ${build}, ${version}: ${lost} ${code.slice(-220)}`);
      }
    }
    expect(broken, broken.join('\n')).to.be.empty;
    expect(compared).to.be.above(RUNS * 10);
  });
});
