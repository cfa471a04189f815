'use strict';
// The results as Markdown.
const { table } = require('../scripts/markdown-table');
const { OTHER_ENTRIES, fastestPeer, ratios, meanOf } = require('./ratios');
const { COMMON } = require('./workloads');

const OURS = 'async-classic';
const times = (ratio) => (ratio ? `${ratio.toFixed(ratio < 10 ? 2 : 0)}×` : '');
const whole = (number) => Math.round(number).toLocaleString('en');
const ms = (number) => `${number.toFixed(1)} ms`;
const label = (library) => library.replace(/^async(\d)$/, 'async $1').replace('async09', 'async 0.9');

/** One figure for each version of Node. */
const onEachNode = (common, describe) =>
  Object.entries(common)
    .map(([node, speed]) => `${node}: ${describe(speed)}`)
    .join('; ');

function headline({ common, taskBytes, sizes, requireMs }) {
  const summary = (against) =>
    onEachNode(common, (speed) => {
      const pairs = ratios(speed, against);
      return `${times(meanOf(pairs))} (worst row ${times(pairs[0][1])})`;
    });
  return table(
    ['measure', 'async-classic'],
    [
      [`speed against async 3.2.6, geometric mean of ${COMMON.length} common workloads`, summary('async 3')],
      ['speed against the fastest peer of each workload', summary()],
      [
        'heap for each waiting queue task',
        `${whole(taskBytes[OURS])} bytes (async: ${whole(taskBytes.async3)})`,
      ],
      ...Object.entries(sizes).map(([name, size]) => [
        `\`import { ${name} }\`, minified and gzipped`,
        `${whole(size[OURS])} bytes (async: ${whole(size.async3)})`,
      ]),
      ['time to `require`', `${times(requireMs[OURS] / requireMs.async3)} that of async`],
    ],
  );
}

function older(speed) {
  return table(
    ['entry', 'against', 'geometric mean', 'worst row'],
    OTHER_ENTRIES.map(([ours, theirs]) => {
      const pairs = ratios(speed, theirs, ours);
      return [ours, theirs, times(meanOf(pairs)), `${times(pairs[0][1])} (${pairs[0][0]})`];
    }),
  );
}

function tables({
  machine,
  common,
  adapters,
  keyed,
  fileCount,
  files,
  taskBytes,
  unheardTaskBytes,
  growth,
  heap,
  debug,
  migrate,
  durable,
  takeover,
}) {
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
  const slowed = (title, { plain, debug: watched }, unit) => [
    title,
    `${plain.toFixed(2)} ${unit}`,
    `${watched.toFixed(2)} ${unit}`,
    times(watched / plain),
  ];
  return {
    machine: `Measured on ${machine}.`,
    common: table(
      [
        'workload, items, style',
        ...Object.keys(common).flatMap((node) => [`${node}, against async 3`, 'against the fastest peer']),
      ],
      COMMON.map((id) => [
        id,
        ...Object.values(common).flatMap(({ [id]: row }) => [
          times(row['async 3'] / row[OURS]),
          `${times(row[fastestPeer(row)] / row[OURS])} (${fastestPeer(row)})`,
        ]),
      ]),
    ),
    adapters: table(
      ['for each call', 'ours', 'the faster peer', 'our speed against it'],
      Object.entries(adapters).map(([row, { ours, ...peers }]) => {
        const [[name, time]] = Object.entries(peers).sort((a, b) => a[1] - b[1]);
        return [row, `${whole(ours)} ns`, `${whole(time)} ns (${name})`, times(time / ours)];
      }),
    ),
    keyed: table(
      ['with', 'time', 'against our `queue`', 'time for ten times the tasks'],
      keyed.map(({ name, ms: time, tenfoldMs }) => [
        name,
        ms(time),
        times(time / keyed[0].ms),
        tenfoldMs ? times(tenfoldMs / time) : '',
      ]),
    ),
    older: older(Object.values(common)[0]),
    files: table(
      [`${whole(fileCount)} files`, 'time', 'our speed against it'],
      Object.entries(files).map(([name, time]) => [label(name), ms(time), times(time / files[OURS])]),
    ),
    memory: table(
      ['queue of', 'bytes for each waiting task'],
      Object.entries(taskBytes).map(([name, bytes]) => [label(name), whole(bytes)]),
    ),
    unheard: table(
      ['queue of', 'bytes for each waiting task'],
      Object.entries(unheardTaskBytes).map(([name, bytes]) => [label(name), whole(bytes)]),
    ),
    growth: table(
      ['job', 'size', 'time', 'at ten times the size', 'factor'],
      Object.entries(growth).map(([name, { size, small, large }]) => [
        name,
        whole(size),
        ms(small),
        ms(large),
        times(large / small),
      ]),
    ),
    heap: table(
      ['job', 'heap after 1 million', 'after 10 million'],
      Object.entries(heap).map(([name, bytes]) => [name, ...bytes.map(megabytes)]),
    ),
    debug: table(
      ['job', 'without', 'with the preload', 'slowdown'],
      [
        slowed('a task that does nothing', debug.emptyTaskUs, 'µs'),
        slowed('the file job', debug.filesMs, 'ms'),
      ],
    ),
    migrate: table(
      ['project', 'lines', 'parsing alone', 'migrate', 'its memory'],
      migrate.map(({ title, lines, parsing, migrating, bytes }) => [
        title,
        whole(lines),
        `${parsing.toFixed(2)} s`,
        `${migrating.toFixed(1)} s`,
        `${whole(bytes / 1e6)} MB`,
      ]),
    ),
    takeover: `In ${takeover.rounds} rounds with a \`stalledAfter\` of one second, another worker started the task of a killed one after ${takeover.least.toFixed(1)} to ${takeover.most.toFixed(1)} times that.`,
    durable: table(
      ['queue', 'tasks a second', 'our speed against it'],
      Object.entries(durable).map(([name, rate]) => [name, whole(rate), times(durable[OURS] / rate)]),
    ),
  };
}

module.exports = { headline, tables };
