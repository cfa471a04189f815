'use strict';
const fc = require('fast-check');
const { expect } = require('../support');
const { migrated } = require('./migrated');
const { writeProject } = require('./programs');
const { traceOf } = require('./trace');

const RELEASES = { 'v0.2': 'async02', 'v0': 'async09', 'v1': 'async1', 'v2': 'async2', 'v3': 'async3' };
const RUNS = Number(process.env.RUNS ?? 80);

describe('migrate, on generated projects', () => {
  for (const [entry, release] of Object.entries(RELEASES)) {
    it(`keeps what they do on ${release}`, async () => {
      let awaiting = 0;
      const property = fc.asyncProperty(fc.gen(), async (generate) => {
        const pick = (...choices) => choices[generate(() => fc.noBias(fc.nat(choices.length - 1)))];
        const before = writeProject(pick, Number(entry[1]));
        const after = migrated(before, entry).texts;
        const changed = Object.keys(before).filter((name) => before[name] !== after[name]);
        const both = ['', ...Object.values(before), ...changed.map((name) => after[name])].join('\n');
        if (!changed.length) return;
        awaiting++;
        for (const salt of [1, 2, 3]) {
          const [expected, actual] = [
            await traceOf(before, release, salt),
            await traceOf(after, release, salt),
          ];
          // An exception may become an error of its function. Any other crash is no working program.
          if (!expected.crashes.length) expect(actual, both).to.eql(expected);
        }
      });
      await fc.assert(property, { seed: Number(process.env.SEED ?? 15), numRuns: RUNS, endOnFailure: true });
      expect(awaiting).to.be.above(RUNS / 4);
    });
  }
});
