// The checks that the options of queues and schedules share.
import { aCount, aDuration, aLimit, type Rule } from '../../core/check.js';

/** Redis would be given the same bytes for any half of a surrogate pair. */
export const aText: Rule = [
  'a string that is not empty, and is valid Unicode',
  (value) => typeof value === 'string' && value && !/\p{Surrogate}/u.test(value),
];

/** Three centuries. BullMQ cannot store times far beyond. */
const LONGEST_WAIT = 1e13;

export const aWait: Rule = [
  `a number of milliseconds from 0 to ${LONGEST_WAIT}`,
  (value) => aDuration[1](value) && (value as number) <= LONGEST_WAIT,
  RangeError,
];

export const aWholeNumber: Rule = [
  'a whole number, 0 or more',
  (value) => Number.isSafeInteger(value) && (value as number) >= 0,
  RangeError,
];

export const aFiniteCount: Rule = [
  aCount[0],
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
  RangeError,
];

export const redisRules: Record<string, Rule> = {
  connection: [
    'a Redis URL, options for ioredis, or a client',
    (value) => value && /^(string|object)$/.test(typeof value),
  ],
  prefix: aText,
  timeout: ['a number of milliseconds above 0', (value) => aDuration[1](value) && value, RangeError],
  stalledAfter: aLimit,
};
