'use strict';
// Tasks a second from the first push to the last end, on a local Redis: ours, and bare BullMQ in three ways.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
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

/** How long after a worker's death another starts its task, in multiples of `stalledAfter`. */
async function measureTakeover(rounds, stalledAfter = 1000) {
  const redis = await new Redis().start();
  const options = { connection: redis.url, stalledAfter };
  const times = [];
  for (let round = 0; round < rounds; round++) {
    const name = `takeover ${round}`;
    const program = `require('async-classic/durable').durableQueue('${name}', (task, callback) => console.log(task), ${JSON.stringify(options)}).push(1)`;
    const doomed = spawn(process.execPath, ['-e', program], { cwd: __dirname });
    await once(doomed.stdout, 'data');
    let startedAt;
    const heir = durableQueue(name, async () => (startedAt = Date.now()), options);
    // The deaths are spread over the cycle in which locks are renewed.
    await sleep((stalledAfter * round) / rounds);
    doomed.kill('SIGKILL');
    const diedAt = Date.now();
    await heir.drain();
    times.push((startedAt - diedAt) / stalledAfter);
    await heir.close();
  }
  await redis.remove();
  return { least: Math.min(...times), most: Math.max(...times), rounds };
}

module.exports = { measureDurable, measureTakeover };
