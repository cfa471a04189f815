'use strict';
const { createHash } = require('node:crypto');
const { escaping, turns } = require('../../support');

const TURNS_TO_REST = 25;

const describeValue = (value) =>
  value instanceof Error
    ? `Error: ${value.message}`
    : JSON.stringify(value, (_key, each) =>
        each?.constructor === Object ? Object.entries(each).sort() : each,
      );

/** What a project does, in rounds: each begins with one answer of `io`, and ends when nothing runs any more. */
async function traceOf(texts, release, salt) {
  const roll = (...key) => createHash('md5').update(`${salt} ${key}`).digest()[0];
  const rounds = [[]];
  const log = (...values) =>
    void rounds.at(-1).push(values.map((value) => describeValue(value ?? null)).join(' '));
  const [waiting, closures, counts, thrown] = [[], [], {}, []];
  const io = {
    run(label, value, callback) {
      log('run', label, value);
      const result = [0, '', null, ...Array(6).fill(`${label}(${value})`)][roll(label, value, 'result') % 9];
      const outcome = roll(label, value) % 12 ? [null, result] : [new Error(label)];
      waiting.push({ rank: `${roll(value, label)} ${label} ${value}`, answer: () => callback(...outcome) });
    },
    chance: (label, value) => roll(label, value) % 3 === 0,
    more: (label) => (counts[label] = (counts[label] ?? 0) + 1) % 3 !== 0 && counts[label] < 30,
    makeError: (label) => (roll(label) % 2 ? new Error(label) : null),
    errors: (label) => (roll(label) % 2 ? { email: new Error(label) } : {}),
    list: () => [5, 6],
    check(label) {
      if (roll(label) % 2) throw new Error((thrown[thrown.length] = `thrown at ${label}`));
    },
  };
  const report = (error, ...results) => (error ? log(error) : log(results[0]));
  const globals = { log, report, later: (closure) => closures.push(closure) };
  const modules = { io, async: require(release) };
  function load(name) {
    if (!name.startsWith('.')) return modules[name] ?? require(name);
    const exports = {};
    new Function('require', 'exports', ...Object.keys(globals), texts[`${name.slice(2)}.js`])(
      load,
      exports,
      ...Object.values(globals),
    );
    return exports;
  }
  const escaped = await escaping(async () => {
    waiting.push({ answer: () => load('./app') });
    while (waiting.length) {
      setImmediate(waiting.sort((a, b) => a.rank.localeCompare(b.rank)).shift().answer);
      await turns(TURNS_TO_REST);
      rounds.push([]);
    }
    closures.forEach((closure) => closure());
  });
  // Within a round, steps that run side by side may take their turns in another order.
  const crashes = [...escaped.uncaught, ...escaped.unhandled].map(String);
  return { rounds: rounds.map((round) => round.sort()), crashes, thrown };
}

module.exports = { traceOf };
