'use strict';
// What may call a function, and what comes of it.
const { escaping } = require('../support');
const { functionOf } = require('./shapes');

function classWith(f, isBound) {
  class Store {
    constructor() {
      if (isBound) this.f = this.f.bind(this);
    }
  }
  Object.defineProperty(Store.prototype, 'f', { value: f, writable: true, configurable: true });
  return Store;
}

const settling = (promise, done) => promise.then((row) => done(null, row), done);
const first = (done) => (error, rows) => done(error, rows?.[0]);

const USES = {
  nodeify: (lib, f, id, done) => lib.nodeify(f)(id, done),
  'nodeify, awaited': (lib, f, id, done) => settling(lib.nodeify(f)(id), done),
  nodeifyAll: (lib, f, id, done) => lib.nodeifyAll({ f }).f(id, done),
  'nodeifyAll, awaited': (lib, f, id, done) => settling(lib.nodeifyAll({ f }).f(id), done),
  cbToPromise: (lib, f, id, done) => settling(lib.cbToPromise(f)(id), done),
  cbToPromiseAll: (lib, f, id, done) => settling(lib.cbToPromiseAll({ f }).f(id), done),
  'a method, inherited': (lib, f, id, done) => lib.nodeifyAll(Object.create({ f })).f(id, done),
  'an instance': (lib, f, id, done) => new (lib.nodeifyAll(classWith(f)))().f(id, done),
  'an instance, awaited': (lib, f, id, done) => settling(new (lib.nodeifyAll(classWith(f)))().f(id), done),
  'an instance, bound': (lib, f, id, done) => new (lib.nodeifyAll(classWith(f, true)))().f(id, done),
  'a view of an instance': (lib, f, id, done) => lib.nodeifyAll(new (classWith(f))()).f(id, done),
  awaitify: (lib, f, id, done) => settling(lib.awaitify(f)(id), done),
  asyncify: (lib, f, id, done) => lib.asyncify(f)(id, done),
  map: (lib, f, id, done) => lib.map([id], f, first(done)),
  'mapLimit, awaited': (lib, f, id, done) => settling(lib.mapLimit([id], 1, f), first(done)),
  waterfall: (lib, f, id, done) => lib.waterfall([lib.constant(id), f], done),
  series: (lib, f, id, done) => lib.series([lib.apply(f, id)], first(done)),
  autoInject: (lib, f, id, done) => lib.autoInject({ 0: lib.apply(f, id) }, first(done)),
  seq: (lib, f, id, done) => lib.seq(f)(id, done),
  queue: (lib, f, id, done) => lib.queue(f).push(id, done),
  retryable: (lib, f, id, done) => lib.retryable(1, f)(id, done),
  memoize: (lib, f, id, done) => lib.memoize(f)(id, done),
  limit: (lib, f, id, done) => settling(lib.limit(f, 1)(id), done),
};

const [WORKS, HANGS, THROWS, WRONG] = '+htw';

/** One letter for each use. It works if the function gives its row and its error, once each and with nothing thrown. */
async function outcomesOf(library, code) {
  let letters = '';
  for (const use of Object.values(USES)) {
    const outcomes = [];
    let hasThrown = false;
    const { uncaught, unhandled } = await escaping(() => {
      for (const id of [1, -1]) {
        try {
          use(library, functionOf(code), id, (error, row) => outcomes.push(error ? error.message : row));
        } catch {
          hasThrown = true;
        }
      }
    });
    if (hasThrown || uncaught.length || unhandled.length) letters += THROWS;
    else if (outcomes.length < 2) letters += HANGS;
    else letters += outcomes.sort().join() === 'no row,row 1' ? WORKS : WRONG;
  }
  return letters;
}

/** The uses that work in the first outcomes and not in the second. */
const lostUses = (before, now) =>
  Object.keys(USES).filter((_, at) => before[at] === WORKS && now[at] !== WORKS);

module.exports = { USES, outcomesOf, lostUses };
