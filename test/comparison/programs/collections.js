'use strict';
const fc = require('fast-check');
const parts = require('./parts');

const { behaviourIn, several, namesIn, kindIn, limitIn, manner, functionOf, finishing, collectionOf } = parts;
const MOST_CALLS = 100;
const PLAIN = { later: false, outcome: [null, 'spare'] };

const overCollection = {
  // A series of 0.1 that misses its length goes on with `undefined` for ever.
  goesWrong: (trace, at, { version }) => version === '0.1.22' && /^call \w+ (.* )?undefined$/.test(trace[at]),
  plan: (subject) =>
    fc.record({
      name: namesIn(
        subject,
        /^(each|forEach|map|filter|select|reject|detect|find|some|any|every|all|concat|flatMap|groupBy|sortBy|reduce|fold|inject|transform|times)/,
      ),
      kind: kindIn(subject),
      limit: limitIn(subject),
      behaviours: several(behaviourIn(subject, ['changes', 'answersTwice']), 0),
      change: parts.change,
      ...manner(subject),
    }),
  run(plan, library, stage, subject) {
    const { name } = plan;
    const { major, isExact } = subject;
    // The releases crash on anything else here, and on a missing callback.
    const listOnly =
      /Right|foldr/.test(name) ||
      (major <= 1 && name === 'sortBy') ||
      (!major && /Of/.test(name) && plan.kind === 'arrayLike');
    const needsCallback = major < 3 && !/^(each|forEach)/.test(name) && !(major === 2 && name !== 'sortBy');
    const numbers = plan.behaviours.map((_, index) => index);
    const items = /^times/.test(name)
      ? numbers.length
      : collectionOf(plan, stage, subject, listOnly ? 'array' : plan.kind, numbers, 99);
    const folds = /reduce|fold|inject/.test(name);
    const dropsError = major <= 1 && /^(filter|select|reject|detect|some|any|every|all)/.test(name);
    let calls = 0;
    const behaviourOf = (first, second) => {
      if (++calls > MOST_CALLS) throw new RangeError('Maximum number of calls');
      let chosen = plan.behaviours[folds || name === 'transform' ? second : first] ?? PLAIN;
      // With promises, the throw at a second callback would reject.
      if (chosen.habit === 'answersTwice' && !isExact && plan.awaited)
        chosen = { ...chosen, habit: undefined };
      return dropsError ? { ...chosen, outcome: chosen.outcome.slice(1) } : chosen;
    };
    const middle = /Limit/.test(name)
      ? [plan.limit]
      : folds
        ? ['memo']
        : name === 'transform' && major < 3
          ? [{}]
          : [];
    const ending = { ...plan, awaited: plan.awaited && !needsCallback && name !== 'transform' };
    const iteratee = stage.task('iteratee', behaviourOf, plan);
    finishing(ending, stage, functionOf(ending, library, subject), items, ...middle, iteratee);
  },
};

const overTasks = {
  plan: (subject) =>
    fc.record({
      name: namesIn(subject, /^(parallel|series|waterfall|race|tryEach|seq|compose|applyEach)/),
      kind: kindIn(subject).filter((kind) => kind !== 'nothing'),
      limit: limitIn(subject),
      styles: fc.array(parts.asyncIn(subject), { minLength: 6, maxLength: 6 }),
      behaviours: several(behaviourIn(subject, ['changes']), 0),
      // A task that is taken away is a crash.
      change: fc.constantFrom('append', 'replace'),
      isCurried: fc.boolean(),
      ...manner(subject),
    }),
  run(plan, library, stage, subject) {
    const { name } = plan;
    const { major } = subject;
    const needsCallback = (major < 3 && /applyEach/.test(name)) || (major === 0 && /seq|compose/.test(name));
    const ending = { ...plan, awaited: plan.awaited && !needsCallback };
    const fn = functionOf(ending, library, subject);
    const tasks = plan.behaviours.map((chosen, index) =>
      stage.task(index, () => chosen, { ...plan, isAsync: plan.styles[index] }),
    );
    if (/seq|compose/.test(name)) return finishing(ending, stage, fn(...tasks), 'input');
    const listOnly = major === 0 && !/parallel|series/.test(name);
    const kind = listOnly || (major === 0 && plan.kind === 'arrayLike') ? 'array' : plan.kind;
    const given = collectionOf(
      plan,
      stage,
      subject,
      kind,
      tasks,
      stage.task('spare', () => PLAIN),
    );
    if (!/applyEach/.test(name))
      finishing(ending, stage, fn, given, ...(/Limit/.test(name) ? [plan.limit] : []));
    else if (major === 3) finishing(ending, stage, fn(given, 'input'));
    else if (plan.isCurried) finishing(ending, stage, fn(given), 'input');
    else finishing(ending, stage, fn, given, 'input');
  },
};

module.exports = { overCollection, overTasks };
