'use strict';
const { load } = require('../support');
const { Redis } = require('../support/servers');

const { durableQueue, schedule } = load('durable');

/** Gives the enclosing suite a Redis, and makers whose queues and schedules are closed after each test. */
function useRedis(settings) {
  const opened = [];
  const keep = (made) => (opened.push(made), made);
  let tests = 0;
  const suite = {
    server: new Redis(settings),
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

module.exports = { useRedis, gate, durableQueue, schedule };
