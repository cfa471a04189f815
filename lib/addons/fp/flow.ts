import type { Mode } from '../../compat/signatures.js';
import { callAnyStyle } from '../../core/call/any-style.js';
import { bothStyles } from '../../core/call/finish.js';
import { resultOf } from '../../core/call/outcome.js';
import { aFunction, check, type Rule } from '../../core/check.js';
import type { Family } from '../../core/iterate/collection.js';
import { TASKS } from '../../core/iterate/loop.js';
import { setKey } from '../../core/platform/keys.js';
import { defaultPolicy } from '../../core/policy.js';
import { declaredBy, takesCallback } from '../../core/style/style.js';
import type { Awaitable, Callable, Callback, Done, Keyed, UserFunction } from '../../core/types.js';
import { race as raceTasks } from '../../flow/first.js';
import type { Input } from '../../flow/seq.js';
import { runningCoroutines } from './coroutine.js';
import { holdRejections, iterator, whenReady } from './curry.js';
import type { Compose, Flow, Gather, Juxt, Race } from './types.js';

const anEntry: Rule = ['a function, a promise or a value', (value) => value !== undefined];
const aCollection: Rule = ['an array or an object', (value) => typeof value === 'object' && value];

/** Several results travel as one array, unless the next function declares more than one argument for them. */
const takesSeveral = (step: Callable): boolean => declaredBy(step) > (takesCallback(step, 1) ? 2 : 1);

const chaining: Family = ({ memo, done }) => {
  const { self } = memo as Input;
  let { args } = memo as Input;
  let hasSeveral = false;
  return {
    visit(step, _index, callback) {
      const isSpread = hasSeveral && takesSeveral(step as Callable);
      callAnyStyle(step as Callable, self, isSpread ? (args[0] as unknown[]) : args, callback);
    },
    keep(_error, result, _index, _step, outcome) {
      args = [resultOf(result, outcome)];
      hasSeveral = !!outcome && outcome.length > 2;
    },
    report: (error) => (error ? done(error) : done(null, args[0])),
  };
};

const runChain = iterator('series', 'flow', chaining);

const taskOf = (entry: unknown): Callable =>
  typeof entry === 'function' ? runningCoroutines(entry as Callable) : () => entry;

/** Calls the entries that are functions and awaits the others. Keys keep their order. */
const gathering: Family = ({ collection: { keys }, memo, done }) => {
  const { self, args } = memo as Input;
  const results: unknown[] = [];
  return {
    visit: (entry, _index, callback) => callAnyStyle(taskOf(entry), self, args, callback),
    keep(_error, result, index, _entry, outcome) {
      results[index] = resultOf(result, outcome);
    },
    report(error) {
      if (error) return done(error);
      const object: Keyed = {};
      keys?.forEach((key, index) => setKey(object, key, results[index]));
      done(null, keys ? object : results);
    },
    startsNothingAfterError: true,
  };
};

function gatherer(name: string, mode: Mode): (entries: unknown, input: Input, done: Done) => void {
  const iterate = iterator(mode, name, gathering);
  return (entries, input, done) =>
    whenReady(entries, done, (ready) => {
      check(name, 'the first argument', ready, aCollection);
      holdRejections(ready);
      iterate(ready, undefined, TASKS, done, input);
    });
}

function chain(
  name: string,
  order: (steps: Callable[]) => Callable[],
): (...steps: UserFunction[]) => Awaitable {
  return (...given) => {
    given.forEach((step, index) => check(name, `argument ${index + 1}`, step, aFunction));
    const steps = order(given.map(runningCoroutines));
    return bothStyles(defaultPolicy, (self, args, done) =>
      whenReady(Promise.all(args), done, (ready) => {
        runChain(steps, 1, TASKS, done, { self, args: ready });
      }),
    );
  };
}

/**
 * Chains functions from left to right.
 * @param steps Functions of any style. Each receives the result of the one that ran before it.
 * @returns A function that takes the arguments of the first to run, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * const total = fp.flow(fp.map(async (n) => n * 2), fp.reduce((sum, n) => sum + n, 0), String);
 * await total([1, 2]); // => '6'
 * @example
 * await fp.flow(async (text) => text.trim(), JSON.parse)('{').catch((error) => error.name); // => 'SyntaxError'
 */
export const flow: Flow = chain('flow', (steps) => steps);

/**
 * Chains functions from right to left.
 * @param steps Functions of any style. Each receives the result of the one that ran before it.
 * @returns A function that takes the arguments of the first to run, and then a callback. Without a callback it
 * returns a promise.
 * @example
 * await fp.compose((n) => n * 2, async (n) => n + 1)(4); // => 10
 */
export const compose: Compose = chain('compose', (steps) => steps.reverse());

const gatherJuxt = gatherer('juxt', 'all');

/**
 * Calls several functions with the same arguments.
 * @param functions An array or an object of functions. Values and promises among them are passed through.
 * @returns A function whose result has the results in the same shape.
 * @example
 * await fp.juxt({ low: Math.min, high: async (...all) => Math.max(...all) })(3, 1, 2); // => { low: 1, high: 3 }
 */
export const juxt: Juxt = (given: object) => {
  const functions = given as Keyed;
  check('juxt', 'functions', functions, aCollection);
  for (const key of Object.keys(functions)) check('juxt', `entry ${key}`, functions[key], anEntry);
  holdRejections(functions);
  return bothStyles(defaultPolicy, (self, args, done) =>
    whenReady(Promise.all(args), done, (ready) =>
      gatherJuxt(functions, { self, args: ready as unknown[] }, done),
    ),
  );
};

function gatherAll(name: string, mode: Mode): Gather {
  const gather = gatherer(name, mode);
  return bothStyles(defaultPolicy, (self, [entries], done) => gather(entries, { self, args: [] }, done));
}

/**
 * Resolves values, promises and functions in parallel.
 * @param entries An array or an object of values, promises and functions.
 * @returns Their results, in the same shape.
 * @example
 * await fp.all([1, Promise.resolve(2), () => 3, (callback) => callback(null, 4)]); // => [1, 2, 3, 4]
 */
export const all: Gather = gatherAll('all', 'all');

/**
 * The same as `all`, but takes one entry at a time.
 * @param entries An array or an object of values, promises and functions.
 * @returns Their results, in the same shape.
 * @example
 * await fp.series({ a: async () => 1, b: 2 }); // => { a: 1, b: 2 }
 */
export const series: Gather = gatherAll('series', 'series');

/**
 * Ends as soon as the first of some values, promises and functions does.
 * @param entries An array. Its functions are called in parallel.
 * @returns The first result, or the first error.
 * @example
 * await fp.race([new Promise(() => {}), 'at hand']); // => 'at hand'
 */
export const race: Race = bothStyles(defaultPolicy, (self, [entries], done) =>
  whenReady(entries, done, (ready) => {
    check('race', 'entries', ready, ['an array', Array.isArray]);
    const outcomes = (ready as unknown[]).map((entry) =>
      typeof entry === 'function'
        ? (callback: Callback) => callAnyStyle(taskOf(entry), self, [], callback)
        : Promise.resolve(entry),
    );
    (raceTasks as Callable)(outcomes, done);
  }),
);
