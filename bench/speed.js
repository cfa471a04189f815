'use strict';
const { fork } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { rows } = require('./workloads');

const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];

/**
 * Gives nanoseconds for each job, by row and library. The libraries take turns on each row, so that a slow moment
 * of the machine meets them all, and the best pass counts. Each round has fresh processes; the median round is given.
 */
async function measureSpeed(names, { rounds, passes, ms }) {
  const samples = Object.fromEntries(rows.map((row) => [row.id, {}]));
  for (let round = 0; round < rounds; round++) {
    const children = [];
    for (const name of names) {
      const child = fork(path.join(__dirname, 'measure.js'), [name]);
      child.on('exit', (code) => code && process.exit(code));
      await once(child, 'message');
      children.push(child);
    }
    const best = Object.fromEntries(rows.map((row) => [row.id, {}]));
    for (let pass = 0; pass < passes; pass++) {
      for (const { id } of rows) {
        for (const [index, name] of names.entries()) {
          children[index].send({ id, ms });
          const [time] = await once(children[index], 'message');
          if (time) best[id][name] = Math.min(best[id][name] ?? Infinity, time);
        }
      }
    }
    for (const { id } of rows)
      for (const [name, time] of Object.entries(best[id])) (samples[id][name] ??= []).push(time);
    for (const child of children) child.disconnect();
  }
  for (const row of Object.values(samples))
    for (const name of Object.keys(row)) row[name] = median(row[name]);
  return samples;
}

module.exports = { measureSpeed, median };
