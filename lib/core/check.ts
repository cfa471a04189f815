import type { Keyed } from './types.js';

/** What a value must be: in words, as a test, and the error to throw if that is not a TypeError. */
export type Rule = [expected: string, test: (value: unknown) => unknown, error?: typeof RangeError];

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

export function check(name: string, argument: string, value: unknown, rule: Rule): void {
  if (!rule[1](value)) throw new (rule[2] || TypeError)(`${name}: ${argument} must be ${rule[0]}`);
}

export function isOptions(value: unknown): value is Keyed {
  return typeof value === 'object' && !!value && !Array.isArray(value);
}

/** Refuses unknown keys and bad values. An option that is `undefined` counts as absent. */
export function checkEach<Options>(name: string, options: Options, rules: Record<string, Rule>): Options {
  for (const key in options) {
    const value = (options as Keyed)[key];
    if (!rules[key]?.[1]) throw new TypeError(`${name}: unknown option ${key}`);
    if (value !== undefined) check(name, `option ${key}`, value, rules[key]);
  }
  return options;
}

/** Checks an argument that is an object of options, or left out. */
export function checkOptions<Options>(
  name: string,
  options: Options | undefined,
  rules: Record<string, Rule>,
): Options {
  if (options === undefined) return {} as Options;
  check(name, 'options', options, ['an object', isOptions]);
  return checkEach(name, options, rules);
}
