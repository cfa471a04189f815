'use strict';
const { createHash } = require('node:crypto');
const fc = require('fast-check');
const { expect, escaping, turns } = require('../support');
const { migrated } = require('./migrated');
const { writeProgram } = require('./programs');

const RELEASES = { 'v0.2': 'async02', 'v0': 'async09', 'v1': 'async1', 'v2': 'async2', 'v3': 'async3' };
const RUNS = Number(process.env.RUNS ?? 60);
const TURNS_TO_REST = 25;

const describeValue = (value) => (value instanceof Error ? `Error: ${value.message}` : JSON.stringify(value));

/** What a program does, in rounds: each begins with one answer of `io`, and ends when nothing runs any more. */
async function traceOf(text, release, salt) {
  const roll = (...key) => createHash('md5').update(`${salt} ${key}`).digest()[0];
  const rounds = [[]];
  const log = (...values) => {
    while (values.length && values.at(-1) === undefined) values.pop();
    rounds.at(-1).push(values.map(describeValue).join(' '));
  };
  const [waiting, closures, counts] = [[], [], {}];
  const io = {
    run(label, value, callback) {
      log('run', label, value);
      const outcome = [[new Error(label)], [label]][roll(label, value) % 12] ?? [null, `${label}(${value})`];
      waiting.push({ rank: `${roll(value, label)} ${label} ${value}`, answer: () => callback(...outcome) });
    },
    chance: (label, value) => roll(label, value) % 3 === 0,
    more: (label) => (counts[label] = (counts[label] ?? 0) + 1) % 3 !== 0,
  };
  const escaped = await escaping(async () => {
    const exports = {};
    const load = (name) => require(name === 'async' ? release : name);
    new Function('require', 'exports', 'io', 'log', 'later', text)(load, exports, io, log, (closure) =>
      closures.push(closure),
    );
    log('length', exports.main.length);
    waiting.push({
      answer: () => exports.main('in', (error, ...results) => log('end', error || null, ...results)),
    });
    while (waiting.length) {
      setImmediate(waiting.sort((a, b) => a.rank.localeCompare(b.rank)).shift().answer);
      await turns(TURNS_TO_REST);
      rounds.push([]);
    }
    closures.forEach((closure) => closure());
  });
  // Within a round, steps that run side by side may take their turns in another order.
  return {
    rounds: rounds.map((round) => round.sort()),
    crashes: [...escaped.uncaught, ...escaped.unhandled].map(String),
  };
}

describe('migrate, on generated programs', () => {
  for (const [entry, release] of Object.entries(RELEASES)) {
    it(`keeps what they do on ${release}`, async () => {
      let awaiting = 0;
      const property = fc.asyncProperty(fc.gen(), async (generate) => {
        const pick = (...choices) => choices[generate(() => fc.noBias(fc.nat(choices.length - 1)))];
        const before = writeProgram(pick, Number(entry[1]));
        const after = migrated(before, entry).text;
        const both = `\n${before}\n${after}`;
        awaiting += Number(after.includes('await'));
        expect(migrated(after, entry).text, both).to.equal(after);
        for (const salt of [1, 2, 3]) {
          const expected = await traceOf(before, release, salt);
          if (!expected.crashes.length) expect(await traceOf(after, release, salt), both).to.eql(expected);
        }
      });
      await fc.assert(property, { seed: Number(process.env.SEED ?? 15), numRuns: RUNS, endOnFailure: true });
      expect(awaiting).to.be.above(RUNS / 2);
    });
  }
});
