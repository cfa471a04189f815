'use strict';
// What the generators share. A subject has `major`, `isExact` and the `release` that it stands for.
const fc = require('fast-check');

const never = fc.constant(false);
const sometimes = fc.constantFrom(false, false, false, true);
const value = fc.constantFrom(0, 1, 2, 3, true, false, 'a', 'b', null, undefined, [7, 8], []);
const error = fc.oneof(
  { weight: 14, arbitrary: fc.constant(null) },
  { weight: 3, arbitrary: fc.constant(undefined) },
  { weight: 2, arbitrary: fc.constantFrom('first', 'second').map((message) => new Error(message)) },
  { weight: 1, arbitrary: fc.constant(false) },
);
const outcome = fc.oneof(
  { weight: 8, arbitrary: fc.tuple(error, value) },
  { weight: 1, arbitrary: fc.constant([]) },
  {
    weight: 2,
    arbitrary: fc.tuple(error, fc.array(value, { maxLength: 3 })).map(([first, rest]) => [first, ...rest]),
  },
);

/** Our additions answer to these, so only an exact entry must take them as its release does. */
const EXACT_HABITS = ['throws', 'answersAndThrows', 'answersTwice', 'passesThrowBack', 'returnsPromise'];

/** How a task behaves. `habits` are those to try on every entry. */
function behaviourIn({ isExact }, habits = []) {
  const habit = fc.constantFrom(undefined, ...habits, ...(isExact ? EXACT_HABITS : []));
  return fc.record({ later: fc.boolean(), outcome, habit: fc.option(habit, { freq: 2, nil: undefined }) });
}

const several = (behaviour, minLength = 1) => fc.array(behaviour, { minLength, maxLength: 6 });
const asyncIn = ({ major }) => (major > 1 ? sometimes : never);
const limitIn = ({ major }) =>
  fc.constantFrom(1, 2, 3, 10, 1.5, '2', Infinity, ...(major === 3 ? [1, 2] : []), 0);
const namesIn = ({ release }, pattern) =>
  fc.constantFrom(...Object.keys(release).filter((name) => pattern.test(name)));

/** How the call is made, and how its functions are written. */
const manner = (subject) => ({
  isAsync: asyncIn(subject),
  hasDefault: sometimes,
  withNew: sometimes,
  awaited: subject.major === 3 || subject.isExact ? sometimes : never,
  finalThrows: subject.isExact ? sometimes : never,
});

const isConstructor = (fn) => Object.hasOwn(fn, 'prototype');

/** Gives the function `name`, to be called with `new` if the plan says so and the release allows it. */
function functionOf(plan, library, { release }, name = plan.name) {
  if (!plan.withNew || plan.awaited || !isConstructor(release[name])) return library[name];
  return (...args) => new library[name](...args);
}

/** Calls `fn` with a final callback, or without one and awaits what it returns. */
function finishing(plan, stage, fn, ...args) {
  if (plan.awaited) stage.awaiting(fn(...args));
  else fn(...args, stage.final('final', plan));
}

/** A function that gives the entries of `list` in turn, round and round. */
function cycling(list) {
  let calls = 0;
  return () => list[calls++ % list.length];
}

const collections = {
  array: (items) => items,
  arrayLike: (items) => ({ ...items, length: items.length }),
  object: (items) => Object.fromEntries(items.map((item, index) => [`key${index}`, item])),
  nothing: () => null,
  set: (items) => new Set(items),
  *generator(items, onClose) {
    try {
      yield* items;
    } finally {
      onClose();
    }
  },
  async *asyncGenerator(items) {
    yield* items;
  },
};

const kindIn = ({ major }) =>
  fc.constantFrom('array', ...Object.keys(collections).slice(0, [3, 5, 6, 7][major]));

/** The ways in which a program changes its collection. `item` is one to put in. */
const changes = {
  append: (items, item) => (items instanceof Set ? items.add(item) : items.push?.(item)),
  shift: (items) => (items instanceof Set ? items.delete([...items][0]) : items.shift?.()),
  replace: (items, item) => Object.keys(items).forEach((key) => key !== 'length' && (items[key] = item)),
  clear: (items) => (items instanceof Set ? items.clear() : items.splice?.(0)),
};
const change = fc.constantFrom(...Object.keys(changes));

/** Makes the collection of a plan, and lets the stage change it twice at most. */
function collectionOf(plan, stage, { isExact }, kind, items, spare) {
  const collection = collections[kind](items, () => isExact && stage.note('source closed'));
  let changesLeft = 2;
  stage.change = () => collection && changesLeft-- > 0 && changes[plan.change](collection, spare);
  return collection;
}

module.exports = {
  never,
  sometimes,
  value,
  error,
  change,
  behaviourIn,
  several,
  asyncIn,
  limitIn,
  namesIn,
  kindIn,
  manner,
  functionOf,
  finishing,
  cycling,
  collectionOf,
};
