'use strict';
// How many times as fast we are. `speed` holds nanoseconds by row and library.

const PEERS = ['async 3', 'neo-async', 'fastq', 'p-map', 'p-queue'];

/** Each beside the release that it replaces. */
const OTHER_ENTRIES = [
  ['v2', 'async 2'],
  ['v1', 'async 1'],
  ['v0', 'async 0.9'],
  ['exact/v3', 'async 3'],
  ['exact/v2', 'async 2'],
  ['exact/v1', 'async 1'],
  ['exact/v0', 'async 0.9'],
];

const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
const fastestPeer = (row) => PEERS.filter((name) => row[name]).sort((a, b) => row[a] - row[b])[0];

/** Gives `[row id, ratio]` for each row that both have, the worst first. `theirs` is the fastest peer if left out. */
function ratios(speed, theirs, ours = 'async-classic') {
  return Object.entries(speed)
    .map(([id, row]) => [id, row[theirs ?? fastestPeer(row)] / row[ours]])
    .filter(([, ratio]) => ratio)
    .sort((a, b) => a[1] - b[1]);
}

const meanOf = (pairs) => geometricMean(pairs.map(([, ratio]) => ratio));

module.exports = { PEERS, OTHER_ENTRIES, fastestPeer, ratios, meanOf };
