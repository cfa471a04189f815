'use strict';
// Measures one library in a process of its own, on the rows that its parent asks for.
const assert = require('node:assert/strict');
const { Bench } = require('tinybench');
const contenders = require('./contenders');
const { rows, inputsFor, expected, tally } = require('./workloads');

/** Jobs run back to back in a sample of about this many milliseconds, so that the clock costs nothing. */
const SAMPLE_MS = 1;

function repeatAwaited(job, count, check) {
  return (async () => {
    while (count--) check(await job());
  })();
}

function repeatWithCallback(job, count, check) {
  return new Promise((resolve, reject) => {
    let looping = false;
    let ended = true;
    function done(error, result) {
      if (error) return reject(error);
      check(result);
      ended = true;
      if (!looping) loop();
    }
    function loop() {
      looping = true;
      while (ended) {
        if (!count--) return resolve();
        ended = false;
        job(done);
      }
      looping = false;
    }
    loop();
  });
}

/** Each job's result is checked by its size and its tally. The first of a row is also compared whole. */
async function prepare(row, jobsFor) {
  const input = inputsFor(row.size, row.style);
  const job = jobsFor(input, row.style)[row.workload];
  if (!job) return undefined;
  const repeat = row.style === 'await' ? repeatAwaited : repeatWithCallback;
  const result = expected[row.workload](input.items);
  const sum = (row.size * (row.size - 1)) / 2;
  const isList = Array.isArray(result);
  function check(actual) {
    if (tally.sum !== sum || (isList && actual.length !== result.length))
      assert.fail(`wrong result in ${row.id}`);
    tally.sum = 0;
  }
  await repeat(job, 1, (actual) => (assert.deepEqual(actual, result), check(actual)));
  return { run: (count) => repeat(job, count, check), count: 1 };
}

async function warm(task, ms) {
  for (const end = performance.now() + ms; performance.now() < end;) {
    const began = performance.now();
    await task.run(task.count);
    if (performance.now() - began < SAMPLE_MS / 2) task.count *= 2;
  }
}

async function nanosecondsPerJob(task, ms) {
  await warm(task, ms / 8);
  const bench = new Bench({ time: ms, iterations: 2, warmup: false, throws: true });
  bench.add('row', () => task.run(task.count), { async: true });
  const [{ result }] = await bench.run();
  // The mean, for a median would leave out the samples that pay for garbage collection.
  return (result.latency.mean * 1e6) / task.count;
}

async function main(name) {
  const jobsFor = await contenders[name]();
  const tasks = new Map();
  for (const row of rows) tasks.set(row.id, await prepare(row, jobsFor));
  // All rows first, so that the library's shared code is as polymorphic as in an application.
  for (const task of tasks.values()) if (task) await warm(task, 20);
  process.on('message', async ({ id, ms }) =>
    process.send(tasks.get(id) ? await nanosecondsPerJob(tasks.get(id), ms) : null),
  );
  process.send('ready');
}

main(process.argv[2]);
