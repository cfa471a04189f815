'use strict';
// Runs the whole benchmark, and writes its figures and its chart into docs/. The last part needs redis-server.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { engine } = require('../scripts/engines');
const { gzippedSize } = require('../scripts/size');
const { measureAdapters } = require('./adapters');
const { drawChart } = require('./chart');
const contenders = require('./contenders');
const { measureDurable, measureTakeover } = require('./durable');
const { measureKeyed } = require('./keyed');
const { measureMigrate } = require('./migrate');
const { GROWTH, ENDLESS } = require('./probes');
const { PEERS, OTHER_ENTRIES } = require('./ratios');
const { measureSpeed, median } = require('./speed');
const { headline, tables } = require('./tables');
const { COMMON } = require('./workloads');

const OURS = 'async-classic';
const METHOD = { rounds: 5, slices: 7, ms: 10 };
const NODE_24 = engine('node24');
const fileAt = (file) => path.join(__dirname, '..', file);
const byName = (names, measure) => Object.fromEntries(names.map((name) => [name, measure(name)]));

function probe(args, flags = []) {
  return JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', ...flags, fileAt('bench/probes.js'), ...args]),
  );
}

/** The libraries take turns, so that a slow moment of the machine meets them all. */
function medians(libraries, rounds, measure) {
  const samples = Array.from({ length: rounds }, () => byName(libraries, measure));
  return byName(libraries, (library) => median(samples.map((sample) => sample[library])));
}

function measureDebug() {
  const flags = { plain: [], debug: ['-r', `${OURS}/debug`] };
  return {
    emptyTaskUs: medians(Object.keys(flags), 3, (mode) => probe(['emptyTaskUs', OURS], flags[mode])),
    filesMs: medians(Object.keys(flags), 3, (mode) => probe(['filesMs', OURS], flags[mode]).ms),
  };
}

const PARTS = {
  machine: () =>
    `Node ${process.versions.node}, ${os.type()}, ${os.cpus().length} cores of ${os.cpus()[0].model.trim()}`,
  async common() {
    const byNode = {};
    for (const execPath of [process.execPath, NODE_24]) {
      const version = String(execFileSync(execPath, ['-p', 'parseInt(process.versions.node)'])).trim();
      const method = { ...METHOD, ids: COMMON, execPath };
      const others = execPath === NODE_24 ? [] : OTHER_ENTRIES.flat();
      byNode[`Node ${version}`] = await measureSpeed([...new Set([OURS, ...PEERS, ...others])], method);
    }
    return byNode;
  },
  adapters: measureAdapters,
  keyed: measureKeyed,
  fileCount: () => probe(['filesMs', OURS]).files,
  files: () =>
    medians([OURS, 'async3', 'neo-async', 'p-map'], 5, (library) => probe(['filesMs', library]).ms),
  requireMs: () => medians([OURS, 'async3'], 31, (library) => probe(['requireMs', library])),
  taskBytes: () =>
    byName([OURS, 'async3', 'neo-async', 'fastq'], (library) => probe(['bytesPerWaitingTask', library])),
  unheardTaskBytes: () =>
    byName([`${OURS}/v2`, 'async2', `${OURS}/v1`, 'async1', `${OURS}/v0`, 'async09'], (library) =>
      probe(['bytesPerWaitingTask', library, 'without a callback']),
    ),
  sizes: () =>
    byName(['mapLimit', 'queue'], (name) =>
      byName([OURS, 'async3'], (library) => gzippedSize(name, library)),
    ),
  growth: () => byName(Object.keys(GROWTH), (name) => probe(['growth', OURS, name])),
  heap: () => byName(Object.keys(ENDLESS), (name) => probe(['heapOverTime', OURS, name])),
  debug: measureDebug,
  migrate: measureMigrate,
  durable: () => measureDurable(7),
  takeover: () => measureTakeover(10),
};

/** These run only when they are named. */
const ON_REQUEST = {
  speed: () => measureSpeed(Object.keys(contenders), { ...METHOD, rounds: 1 }),
  previous: () => measureSpeed([OURS, 'previous release'], { ...METHOD, ids: COMMON }),
};

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->`. */
function fillIn(file, texts) {
  const old = fs.readFileSync(fileAt(file), 'utf8');
  fs.writeFileSync(
    fileAt(file),
    old.replace(
      /(<!-- (\w+) -->)[^]*?(<!-- \/\2 -->)/g,
      (_, open, name, close) => `${open}\n${texts[name]}\n${close}`,
    ),
  );
}

function publish(results) {
  fillIn('docs/performance.md', { headline: headline(results), ...tables(results) });
  fillIn('README.md', { headline: headline(results) });
  fs.writeFileSync(fileAt('docs/performance.svg'), drawChart(Object.values(results.common)[0]));
  console.log(headline(results));
}

/** Given names of parts, it prints their raw figures and leaves the docs alone. */
async function main(chosen) {
  const results = {};
  const parts = { ...PARTS, ...ON_REQUEST };
  for (const name of chosen.length ? chosen : Object.keys(PARTS)) {
    if (!Object.hasOwn(parts, name))
      throw new Error(`bench: no part ${name}; there are ${Object.keys(parts).join(', ')}`);
    console.error(`measuring ${name}`);
    results[name] = await parts[name]();
  }
  if (chosen.length) return console.log(JSON.stringify(results, null, 2));

  publish(results);
}

main(process.argv.slice(2));
