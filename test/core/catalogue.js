'use strict';
// Every function that runs tasks, so that a guarantee can be tested on all that it touches.
const { versions } = require('../support');

const COLLECTION =
  /^(each|eachOf|map|mapValues|filter|reject|detect|some|every|concat|groupBy|sortBy|times)(Series|Limit)?$/;

/**
 * `run(fn, items, callback?)` runs `fn` once for each item, or until it fails. `fn` is given `takes` arguments
 * before its callback, and is to answer with `answer`, which keeps the function going.
 */
function entriesOf(async, version) {
  const entries = [];
  const add = (name, takes, run, more) =>
    async[name] && entries.push({ name, takes, run, answer: false, ...more });
  const tasks = (fn, items) => Array.from(items, () => fn);
  const ending = (callback) => (callback ? [callback] : []);

  for (const name of Object.keys(async).filter((key) => COLLECTION.test(key))) {
    const limit = /Limit$/.test(name) ? [2] : [];
    const counts = /^times/.test(name);
    add(
      name,
      /^(eachOf|mapValues)/.test(name) ? 2 : 1,
      (fn, items, callback) => async[name](counts ? items.length : items, ...limit, fn, callback),
      {
        answer: /^every/.test(name),
        iterates: !counts,
        hasNoErrors: version === 'v1' && /^(filter|reject|detect|some|every)/.test(name),
      },
    );
  }
  add('reduce', 2, (fn, items, callback) => async.reduce(items, 0, fn, callback), { iterates: true });
  add('reduceRight', 2, (fn, items, callback) => async.reduceRight(items, 0, fn, callback));
  add('transform', 3, (fn, items, callback) => async.transform(items, {}, fn, callback), { iterates: true });
  add('parallel', 0, (fn, items, callback) => async.parallel(tasks(fn, items), callback));
  add('parallelLimit', 0, (fn, items, callback) => async.parallelLimit(tasks(fn, items), 2, callback));
  add('series', 0, (fn, items, callback) => async.series(tasks(fn, items), callback));
  add(
    'waterfall',
    1,
    (fn, items, callback) => async.waterfall([async.constant(0), ...tasks(fn, items)], callback),
    { unguarded: version === 'v1' },
  );
  for (const name of ['seq', 'compose']) {
    add(name, 1, (fn, items, callback) => async[name](...tasks(fn, items))(0, ...ending(callback)), {
      spreads: true,
    });
  }
  for (const name of ['applyEach', 'applyEachSeries']) {
    add(name, 1, (fn, items, callback) =>
      version === 'main'
        ? async[name](tasks(fn, items), 0)(...ending(callback))
        : async[name](tasks(fn, items), 0, ...ending(callback)),
    );
  }
  const chain = (fn, items) =>
    Object.fromEntries(
      Array.from(items, (_, n) => [`t${n}`, n ? [`t${n - 1}`, fn] : async.constant(0)]).concat([
        ['last', [`t${items.length - 1}`, fn]],
      ]),
    );
  if (version === 'v1')
    add('auto', 0, (fn, items, callback) => async.auto(chain(fn, items), callback), { unguarded: true });
  else add('auto', 1, (fn, items, callback) => async.auto(chain(fn, items), callback));
  add('autoInject', 1, (fn, items, callback) => async.autoInject(chain(fn, items), callback));

  for (const name of ['whilst', 'until', 'during', 'doWhilst', 'doUntil', 'doDuring']) {
    const bodyFirst = /^do/.test(name);
    const run = (fn, items, callback) => {
      let left = items.length - bodyFirst;
      const goesOn = () => left-- > 0 !== /until/i.test(name);
      const test =
        version === 'main' || /during/i.test(name) ? (...args) => args.pop()(null, goesOn()) : goesOn;
      return bodyFirst ? async[name](fn, test, callback) : async[name](test, fn, callback);
    };
    add(name, 0, run, { unguarded: true });
  }
  return entries.map((entry) => ({ ...entry, version, async, title: `${version} ${entry.name}` }));
}

/** Makes a function that declares `count` parameters. */
function declaring(count, fn) {
  return Object.defineProperty(fn, 'length', { value: count });
}

const catalogue = Object.entries(versions).flatMap(([version, async]) => entriesOf(async, version));

module.exports = { catalogue, declaring };
