'use strict';
const { once } = require('node:events');
const net = require('node:net');
const { async, load } = require('../support');
const { Redis, HOST } = require('../support/servers');

const { currentTask, durableQueue, schedule } = load('durable');

/** Gives the enclosing suite a Redis, and makers whose queues and schedules are closed after each test. */
function useRedis(settings) {
  const opened = [];
  const keep = (made) => (opened.push(made), made);
  let tests = 0;
  const suite = {
    server: new Redis(settings),
    cli: (...args) => suite.server.cli(...args),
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

/** The errors that a queue or schedule reports from now on. */
function reportsOf(opened) {
  const reports = [];
  opened.error((error, task) => reports.push(Object.assign(error, { task })));
  return reports;
}

/** An address that leads to `relay.target`, as a load balancer's does. `relay.watch` sees what clients send. */
async function relayTo(target) {
  const relay = { target, watch() {} };
  const server = net.createServer((near) => {
    const far = net.connect(relay.target.port, HOST);
    near.on('data', (data) => (relay.watch(String(data)), far.write(data)));
    far.pipe(near);
    near.on('error', () => {}).on('close', () => far.destroy());
    far.on('error', () => {}).on('close', () => near.destroy());
  });
  await once(server.listen(0, HOST).unref(), 'listening');
  return Object.assign(relay, { url: `redis://${HOST}:${server.address().port}` });
}

/** A callback client with one socket, opened at first use, as a database driver has. */
async function sharedSocket() {
  const server = net.createServer((socket) => socket.unref().pipe(socket));
  await once(server.listen(0, HOST).unref(), 'listening');
  const waiting = [];
  let socket;
  return (callback) => {
    socket ??= net.connect(server.address().port, HOST).unref();
    if (!socket.listenerCount('data')) socket.on('data', (data) => data.forEach(() => waiting.shift()()));
    waiting.push(callback);
    socket.write('?');
  };
}

module.exports = {
  reportsOf,
  relayTo,
  sharedSocket,
  useRedis,
  gate,
  until,
  block,
  currentTask,
  durableQueue,
  schedule,
};
