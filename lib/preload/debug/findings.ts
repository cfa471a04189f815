import { signatureOf } from '../../compat/signatures.js';
import { isNativeAsync } from '../../core/style/marks.js';

/** The forms that do not carry over to the main entry and `await`: what was seen, and what to write. */
export const FINDINGS = {
  'sync-test': [
    'a synchronous loop test with parameters',
    'make it `async (…) => condition`, or write a `while` loop',
  ],
  'during': [
    '`during` gives no result and takes its own kind of test',
    'use `whilst` or `doWhilst` with an async test',
  ],
  'truth-test': [
    'a truth test without an error argument',
    'write `callback(null, truth)`, and `(error, result)` in the final callback',
  ],
  'auto-order': ['tasks take `(callback, results)`', 'write `(results, callback)`, or `async (results) =>`'],
  'sync-step': [
    'after a synchronous callback, the next task starts in a later turn here and at once in async 3',
    'check the code that runs after the call, or defer the callback with `setImmediate`',
  ],
  'false-cancels': [
    '`callback(false)` cancels the call, so its final callback never runs',
    'write `callback(null)` if you mean success',
  ],
  'queue-tasks': ['`q.tasks` is gone', 'use `[...q]`, `q.length()` and `q.remove(test)`'],
  'false-error': ['`callback(false)` is success here and cancels in async 3', 'write `callback(null)`'],
  'map-object': ['`map` over an object gives an array in async 3', 'use `mapValues`'],
  'concat-order': ['`concat` gives results in order of arrival', 'expect the order of the items'],
  'retry-task': ['`retry` without a callback gives a task', 'use `retryable`'],
  'retry-interval': [
    'an interval function is given 2 first, and in async 3 is given 1',
    'add 1 to its argument',
  ],
  'apply-each': ['`applyEach` takes its callback at once', 'write `applyEach(functions, ...args)(callback)`'],
  'memoized-error': [
    'an error is memoized, which async 3 does not do',
    'keep failures yourself if you rely on that',
  ],
  'called-twice': ['a callback is called twice, which async 3 refuses', 'call it once: `return callback(…)`'],
  'zero-limit': ['a limit below 1 runs nothing here and throws in async 3', 'skip the call instead'],
  'real-immediate': [
    '`setImmediate` waits a turn here and a microtask in async 3',
    "use Node's `setImmediate`",
  ],
  'removed': [
    'async 3 does not have this function',
    'use a generator for `iterator`, and an import for `noConflict`',
  ],
  'unheard-error': [
    'an error reached nobody; in async 3 it is an unhandled rejection or is lost',
    '`await` the call, or pass a callback',
  ],
} as const;

export type FindingId = keyof typeof FINDINGS;

const BY_NAME: [name: RegExp, lastMajor: number, finding: FindingId][] = [
  [/^(whilst|until|doWhilst|doUntil)$/, 2, 'sync-test'],
  [/^(during|doDuring)$/, 2, 'during'],
  [/^applyEach/, 2, 'apply-each'],
  [/^setImmediate$/, 2, 'real-immediate'],
  [/^concat$/, 1, 'concat-order'],
  [/^(iterator|noConflict)$/, 1, 'removed'],
];

export const takesTruth = (name: string): boolean => /^(filter|reject|detect|some|every)/.test(name);

export function isTruthTest(name: string, major: number): boolean {
  return major <= 1 && takesTruth(name);
}

/** What the name and the arguments of a call show. The rest shows only as it runs. */
export function findingsOf(name: string, major: number, args: unknown[]): FindingId[] {
  const found = BY_NAME.filter(([pattern, lastMajor]) => major <= lastMajor && pattern.test(name)).map(
    (row) => row[2],
  );
  const [first] = args as [{ length?: unknown; interval?: unknown } | undefined];
  const isAsync = (fn: unknown): boolean => typeof fn === 'function' && isNativeAsync(fn);
  if (major === 3)
    return /^applyEach/.test(name) && typeof args[args.length - 1] === 'function' && args.length > 1
      ? ['apply-each']
      : found;
  if (isTruthTest(name, major) && args.some((arg) => typeof arg === 'function' && !isAsync(arg)))
    found.push('truth-test');
  if (major === 1 && /^map/.test(name) && first && typeof first.length !== 'number') found.push('map-object');
  if (major === 2 && /^retry/.test(name) && typeof first?.interval === 'function')
    found.push('retry-interval');
  if (/Limit$/.test(name) && (args[1] as number) <= 0) found.push('zero-limit');
  if (major <= 1 && name === 'auto') {
    const needsResults = (task: unknown): boolean =>
      Array.isArray(task) &&
      task.length > 1 &&
      !(isAsync(task[task.length - 1]) && task[task.length - 1].length < 2);
    if (Object.values(first ?? {}).some(needsResults)) found.push('auto-order');
  }
  // The main entry accepts a test that takes nothing and returns its result.
  const test = found.includes('sync-test') && args[signatureOf(name)!.parameters.indexOf('test')];
  const isAccepted = typeof test === 'function' && (isAsync(test) || !test.length);
  return found.filter((id) => id !== 'sync-test' || !isAccepted);
}
