'use strict';
const { fork } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { rows } = require('./workloads');

/** V8 shrinks the heap of a process that is idle, as ours are between turns, and that slows some by a quarter. */
const execArgv = ['--no-memory-reducer'];

const rotated = (list, by) => list.map((_, index) => list[(index + by) % list.length]);
const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];

/**
 * Gives nanoseconds for each job, by row and library. Each library has a process for all rows, and the libraries take
 * turns in slices of `ms`, so that a slow moment of the machine meets them all. The median slice counts. Each round
 * has fresh processes, for the compiler does not always decide alike.
 */
async function measureSpeed(names, { rounds, slices, ms, ids = rows.map((row) => row.id), execPath }) {
  const samples = Object.fromEntries(ids.map((id) => [id, {}]));
  for (let round = 0; round < rounds; round++) {
    const children = new Map();
    for (const name of names) {
      const child = fork(path.join(__dirname, 'measure.js'), [name], { execPath, execArgv });
      child.on('exit', (code) => code && process.exit(code));
      await once(child, 'message');
      children.set(name, child);
    }
    for (let slice = 0; slice < slices; slice++) {
      for (const id of ids) {
        for (const name of rotated(names, round * slices + slice)) {
          children.get(name).send({ id, ms });
          const [time] = await once(children.get(name), 'message');
          if (time) (samples[id][name] ??= []).push(time);
        }
      }
    }
    for (const child of children.values()) child.disconnect();
  }
  for (const row of Object.values(samples))
    for (const name of Object.keys(row)) row[name] = median(row[name]);
  return samples;
}

module.exports = { measureSpeed, median };
