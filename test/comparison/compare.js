'use strict';
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { traceOf } = require('./stage');

/** Runs generated programs on a release of async and on `library`, and fails at the smallest that tells them apart. */
function compare(program, major, library, { runs = Number(process.env.RUNS ?? 400), shrink = true } = {}) {
  const release = require(`async${major}`);
  const order = fc.array(fc.nat(7), { minLength: 1, maxLength: 8 });
  const property = fc.asyncProperty(program.plan(major), order, async (plan, choices) => {
    const run = (async, stage) => program.run(plan, async, stage, major);
    const expected = await traceOf(release, run, choices);
    assert.deepEqual(await traceOf(library, run, choices), expected);
  });
  return fc.assert(property, {
    seed: Number(process.env.SEED ?? 3),
    numRuns: runs,
    endOnFailure: !shrink,
    includeErrorInReport: true,
  });
}

module.exports = { compare };
