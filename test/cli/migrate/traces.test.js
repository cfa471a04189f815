'use strict';
const fc = require('fast-check');
const { expect, load } = require('../../support');
const { migrated } = require('./migrated');
const { writeProject } = require('./programs');
const { traceOf } = require('./trace');

const { majorOf, rowOf } = load('compat/releases');
const { PASSES } = load('cli/migrate/tidy/index');
const { labels } = load('cli/migrate/tidy/labels');

const LAST = ['async01', 'async02', 'async09', 'async10', 'async1', 'async2', 'async3'];
const WITH_QUIRKS = ['async-0.2.9', 'async-0.9.0', 'async-1.5.0', 'async-2.5.0', 'async-3.0.0'];
const RUNS = Number(process.env.RUNS ?? 80);

/** Fails if a rewrite changes what a project does, or if few projects are rewritten. */
async function compareTraces(release, flags, runs) {
  const { version } = require(`${release}/package.json`);
  let awaiting = 0;
  const property = fc.asyncProperty(fc.gen(), async (generate) => {
    const pick = (...choices) => choices[generate(() => fc.noBias(fc.nat(choices.length - 1)))];
    const before = writeProject(pick, majorOf(rowOf(version)));
    const after = (await migrated(before, version, flags)).texts;
    const changed = Object.keys(before).filter((name) => before[name] !== after[name]);
    const both = ['', ...Object.values(before), ...changed.map((name) => after[name])].join('\n');
    if (!changed.length) return;
    awaiting++;
    for (const salt of [1, 2, 3]) {
      const [expected, actual] = [await traceOf(before, release, salt), await traceOf(after, release, salt)];
      // An exception may become an error of its function. Any other crash is no working program.
      if (!expected.crashes.length) expect(actual, both).to.eql(expected);
    }
  });
  await fc.assert(property, { seed: Number(process.env.SEED ?? 15), numRuns: runs, endOnFailure: true });
  expect(awaiting).to.be.above(runs / 4);
}

describe('migrate, on generated projects', () => {
  for (const release of [...LAST, ...WITH_QUIRKS])
    it(`keeps what they do on async ${require(`${release}/package.json`).version}`, () =>
      compareTraces(release, [], RUNS));

  for (const release of ['async09', 'async1', 'async2', 'async3'])
    it(`keeps what they do under --finish on async ${require(`${release}/package.json`).version}`, () =>
      compareTraces(release, ['--finish'], RUNS / 2));

  describe('with one tidy pass', () => {
    const all = [...PASSES];
    afterEach(() => PASSES.splice(0, Infinity, ...all));

    // A function that still has a label is not converted, so the pass for labels always runs.
    for (const pass of new Set(all))
      it(`keeps what they do with only ${pass.name}`, () => {
        PASSES.splice(0, Infinity, ...new Set([labels, pass]));
        return compareTraces('async2', [], RUNS / 2);
      });
  });
});
