import type { Keyed } from './types.js';

/** What a value must be: in words, as a test, and the error to throw if that is not a TypeError. */
export type Rule = [expected: string, test: (value: unknown) => unknown, error?: typeof RangeError];

/** The options that a function has, by name. */
export type Rules = Record<string, Rule | false>;

export const aFunction: Rule = ['a function', (value) => typeof value === 'function'];
export const aBoolean: Rule = ['a boolean', (value) => typeof value === 'boolean'];
export const aSignal: Rule = ['an AbortSignal', (value) => (value as AbortSignal | null)?.addEventListener];
export const anything: Rule = ['', () => true];
export const aNumber: Rule = [
  'a number',
  (value) => (typeof value === 'number' || typeof value === 'string') && !isNaN(value as number),
  RangeError,
];
/** async compares a limit as it is, so a numeric string has always worked. */
export const aLimit: Rule = ['a number above 0', (value) => (value as number) > 0, RangeError];
export const aDuration: Rule = [
  'a number of milliseconds, 0 or more',
  (value) => typeof value === 'number' && value >= 0,
  RangeError,
];
export const aCount: Rule = [
  'a whole number above 0',
  (value) => Math.floor(value as number) === value && (value as number) > 0,
  RangeError,
];

export const aSize: Rule = [
  'a whole number, 0 or more',
  (value) => value !== null && (value as number) >= 0 && (value as number) % 1 === 0,
  RangeError,
];

export function check(name: string, argument: string, value: unknown, rule: Rule): void {
  if (!rule[1](value)) throw new (rule[2] || TypeError)(`${name}: ${argument} must be ${rule[0]}`);
}

/** Programs match on async's message, so it is the stack that names the function and the argument. */
export function refuseFunction(name: string, argument: string): never {
  const frames = Error.stackTraceLimit;
  // Our own frames would crowd out the caller's.
  const isRaised = frames > 0 && !Object.isFrozen(Error) && (Error.stackTraceLimit += 15);
  const error = new Error('expected a function');
  if (isRaised) Error.stackTraceLimit = frames;
  error.stack &&= error.stack.replace(error.message, `$& (${name}: ${argument})`);
  throw error;
}

export function isOptions(value: unknown): value is Keyed {
  return typeof value === 'object' && !!value && !Array.isArray(value);
}

/** Refuses unknown keys and bad values. An option that is `undefined` counts as absent. */
export function checkEach<Options>(name: string, options: Options, rules: Rules): Options {
  for (const key in options) {
    const value = (options as Keyed)[key];
    const rule = rules[key];
    if (!Array.isArray(rule)) throw new TypeError(`${name}: unknown option ${key}`);
    if (value !== undefined) check(name, `option ${key}`, value, rule);
  }
  return options;
}

/** Checks an argument that is an object of options, or left out. */
export function checkOptions<Options>(name: string, options: Options | undefined, rules: Rules): Options {
  if (options === undefined) return {} as Options;
  check(name, 'options', options, ['an object', isOptions]);
  return checkEach(name, options, rules);
}
