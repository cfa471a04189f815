'use strict';
const { execFileSync } = require('node:child_process');
const { async, load } = require('../support');
const { Redis } = require('../support/servers');

const { currentTask, durableQueue, schedule } = load('durable');

/** Gives the enclosing suite a Redis, and makers whose queues and schedules are closed after each test. */
function useRedis(settings) {
  const opened = [];
  const keep = (made) => (opened.push(made), made);
  let tests = 0;
  const suite = {
    server: new Redis(settings),
    cli: (...args) =>
      execFileSync('redis-cli', ['-u', suite.server.url, ...args.map(String)], { encoding: 'utf8' }).trim(),
    queue: (worker, options) =>
      keep(durableQueue(suite.name, worker, { connection: suite.server.url, ...options })),
    schedule: (options, worker) =>
      keep(schedule(suite.name, { connection: suite.server.url, ...options }, worker)),
  };
  before(() => suite.server.start());
  beforeEach(() => (suite.name = `test-${++tests}`));
  afterEach(() => Promise.all(opened.splice(0).map((made) => made.close())));
  after(() => suite.server.remove());
  return suite;
}

/** A promise with its `open`, for a test to hold a worker or to hear from it. */
function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

const until = (test) => async.waitFor(test, { interval: 10 });

/** Keeps the thread busy, as heavy work would. */
const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

module.exports = { useRedis, gate, until, block, currentTask, durableQueue, schedule };
