'use strict';
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { traceOf } = require('./stage');

/** How much of the release's trace belongs to a program that works: up to a crash, or a refused second callback. */
function workingLength(trace, program, subject) {
  const goesWrong = (line, index) =>
    /TypeError\((Cannot|.*is not a function)|RangeError\(Max/.test(line) ||
    program.goesWrong?.(trace, index, subject);
  const at = trace.findIndex(
    (line, index) => goesWrong(line, index) || line.includes('Callback was already called.'),
  );
  return at < 0 ? Infinity : goesWrong(trace[at], at) ? at : at + 1;
}

/** A listed difference: in async 0.x, a second callback in a call where something also throws. */
function isListed(plan, { major }) {
  const text = JSON.stringify(plan);
  return (
    !major && /answersTwice|passesThrowBack/.test(text) && /"throws"|AndThrows|"finalThrows":true/.test(text)
  );
}

/** Gives the traces of one program on a release of async and on ours. */
async function tracesOf(program, subject, plan, choices) {
  const run = (async, stage) => program.run(plan, async, stage, subject);
  const expected = await traceOf(subject.release, run, choices);
  const actual = await traceOf(subject.library, run, choices);
  const length = workingLength(expected, program, subject);
  return { expected: expected.slice(0, length), actual: actual.slice(0, length) };
}

/** Runs generated programs on both, and fails at the smallest that tells them apart. */
function compare(program, subject, { runs = Number(process.env.RUNS ?? subject.runs), shrink = true } = {}) {
  const order = fc.array(fc.nat(7), { minLength: 1, maxLength: 8 });
  const plans = program.plan(subject).filter((plan) => !isListed(plan, subject));
  const property = fc.asyncProperty(plans, order, async (plan, choices) => {
    const { expected, actual } = await tracesOf(program, subject, plan, choices);
    assert.deepEqual(actual, expected);
  });
  return fc.assert(property, {
    seed: Number(process.env.SEED ?? 3),
    numRuns: runs,
    endOnFailure: !shrink,
    includeErrorInReport: true,
  });
}

module.exports = { compare, tracesOf, isListed };
