import { mapping } from '../collections/map.js';
import { callAnyStyle } from '../core/any-style.js';
import { aFunction, check, type Rule } from '../core/check.js';
import { bothStyles, typed } from '../core/finish.js';
import { runLoop, type Family } from '../core/forms.js';
import { setKey } from '../core/keys.js';
import { parallelForm, seriesForm, type Former } from '../core/makers.js';
import { modern, oneOrMany } from '../core/policy.js';
import type { Callable, Callback, Keyed, Rescue } from '../core/types.js';
import { holdRejections, whenReady } from './curry.js';
import type { Compose, Flow, Gather, Juxt } from './types.js';

interface Call {
  self: unknown;
  args: unknown[];
}

const aCollection: Rule = ['an array or an object', (value) => typeof value === 'object' && value];

const chaining = seriesForm<Call>('flow', {
  takes: 0,
  invoke: ({ kept }, step, _index, callback) =>
    callAnyStyle(step as Callable, kept.self, kept.args, callback),
  pack: oneOrMany,
  keep(loop, value) {
    loop.kept.args = [value];
  },
  report: (done, error, loop) => (error ? done(error) : done(null, loop.kept.args[0])),
});

/** Calls the entries that are functions and awaits the rest. The results have the shape and order of the entries. */
const gathering: Family<Call> = {
  takes: 0,
  halts: true,
  begin: mapping.begin as Family<Call>['begin'],
  pack: oneOrMany,
  invoke({ kept }, entry, _index, callback) {
    callAnyStyle(
      typeof entry === 'function' ? (entry as Callable) : () => entry,
      kept.self,
      kept.args,
      callback,
    );
  },
  report(done, error, { list, names }) {
    if (error) return done(error);
    const object: Keyed = {};
    names?.forEach((name, index) => setKey(object, name, list![index]));
    done(null, names ? object : list);
  },
};

function gatherer(
  name: string,
  makeForm: Former,
): (entries: unknown, call: Call, done: Callback, rescue?: Rescue) => void {
  const form = makeForm(name, gathering);
  return (entries, call, done, rescue) =>
    whenReady(entries, done, rescue, (ready) => {
      check(name, 'the first argument', ready, aCollection);
      holdRejections(ready);
      runLoop(form, ready, 0, undefined, call, done, rescue);
    });
}

function chain<Signature>(name: string, order: (steps: unknown[]) => unknown[]): Signature {
  return typed((...given: unknown[]) => {
    given.forEach((step, index) => check(name, `argument ${index + 1}`, step, aFunction));
    const steps = order(given);
    return bothStyles(modern, (self, args, done, rescue) =>
      whenReady(Promise.all(args), done, rescue, (ready) => {
        runLoop(chaining, steps, 0, undefined, { self, args: ready }, done, rescue);
      }),
    );
  });
}

/**
 * Makes one function of several, of any style. The first takes the arguments, and each other the last result.
 * @example
 * const total = fp.flow(fp.map(async (n) => n * 2), fp.reduce((sum, n) => sum + n, 0), String);
 * await total([1, 2]); // => '6'
 */
export const flow: Flow = chain('flow', (steps) => steps);

/**
 * `flow`, from the last function to the first.
 * @example
 * await fp.compose((n) => n * 2, async (n) => n + 1)(4); // => 10
 */
export const compose: Compose = chain('compose', (steps) => steps.reverse());

const gatherJuxt = gatherer('juxt', parallelForm);

/**
 * Makes a function that gives its arguments to an array or an object of functions, and their results in that shape.
 * @example
 * await fp.juxt({ low: Math.min, high: async (...all) => Math.max(...all) })(3, 1, 2); // => { low: 1, high: 3 }
 */
export const juxt: Juxt = typed((functions: Keyed) => {
  check('juxt', 'functions', functions, aCollection);
  for (const key of Object.keys(functions)) check('juxt', `entry ${key}`, functions[key], aFunction);
  return bothStyles(modern, (self, args, done, rescue) =>
    whenReady(Promise.all(args), done, rescue, (ready) =>
      gatherJuxt(functions, { self, args: ready as unknown[] }, done, rescue),
    ),
  );
});

function gatherAll(name: string, makeForm: Former): Gather {
  const gather = gatherer(name, makeForm);
  return typed(
    bothStyles(modern, (self, [entries], done, rescue) => gather(entries, { self, args: [] }, done, rescue)),
  );
}

/**
 * Gives the results of an array or an object of values, promises and functions, calling the functions at once.
 * @example
 * await fp.all([1, Promise.resolve(2), () => 3, (callback) => callback(null, 4)]); // => [1, 2, 3, 4]
 */
export const all: Gather = gatherAll('all', parallelForm);

/**
 * `all`, one entry after another.
 * @example
 * await fp.series({ a: async () => 1, b: 2 }); // => { a: 1, b: 2 }
 */
export const series: Gather = gatherAll('series', seriesForm);
