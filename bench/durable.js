'use strict';
// Tasks a second from the first push to the last end, on a local Redis: ours, and bare BullMQ in three ways.
const assert = require('node:assert/strict');
const { Queue, Worker } = require('bullmq');
const { durableQueue } = require('async-classic/durable');
const { Redis } = require('../test/support/servers');
const { median } = require('./speed');

const TASKS = 10_000;
const CONCURRENCY = 50;
const tasks = Array.from({ length: TASKS }, (_, n) => ({ n }));
const opts = { removeOnComplete: { count: 1000 } };

function bare(add) {
  return (name, url, work) => {
    const queue = new Queue(name, { connection: { url } });
    const worker = new Worker(name, (job) => work(job.data), {
      connection: { url },
      concurrency: CONCURRENCY,
    });
    return {
      ready: () => worker.waitUntilReady(),
      fill: () => add(queue),
      close: () => Promise.all([worker.close(), queue.close()]),
    };
  };
}

const contenders = {
  'async-classic'(name, connection, work) {
    const queue = durableQueue(name, work, { connection, concurrency: CONCURRENCY });
    return {
      ready: queue.idle,
      fill: () => Promise.all(tasks.map((task) => queue.push(task))),
      close: queue.close,
    };
  },
  'BullMQ, add': bare((queue) => Promise.all(tasks.map((task) => queue.add('task', task, opts)))),
  'BullMQ, add with a priority': bare((queue) =>
    Promise.all(tasks.map((task) => queue.add('task', task, { ...opts, priority: 1 }))),
  ),
  'BullMQ, addBulk': bare((queue) => queue.addBulk(tasks.map((data) => ({ name: 'task', data, opts })))),
};

async function tasksPerSecond(open, name, url) {
  const seen = new Set();
  let allSeen;
  const ended = new Promise((resolve) => (allSeen = resolve));
  const { ready, fill, close } = open(
    name,
    url,
    async ({ n }) => void (seen.add(n).size === TASKS && allSeen()),
  );
  await ready();
  const began = performance.now();
  await Promise.all([fill(), ended]);
  const seconds = (performance.now() - began) / 1000;
  await close();
  assert.equal(seen.size, TASKS);
  return TASKS / seconds;
}

async function measureDurable(rounds) {
  const redis = await new Redis().start();
  const samples = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, open] of Object.entries(contenders))
      (samples[name] ??= []).push(await tasksPerSecond(open, `${name} ${round}`, redis.url));
  }
  await redis.remove();
  return Object.fromEntries(Object.entries(samples).map(([name, rates]) => [name, median(rates)]));
}

module.exports = { measureDurable };
