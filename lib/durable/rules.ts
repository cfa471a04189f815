// The checks that the options of queues and schedules share.
import { aCount, aDuration, aLimit, type Rule } from '../core/check.js';

export const aText: Rule = ['a string', (value) => typeof value === 'string' && value];

export const aWholeNumber: Rule = [
  'a whole number, 0 or more',
  (value) => Number.isInteger(value) && (value as number) >= 0,
  RangeError,
];

export const aFiniteCount: Rule = [
  aCount[0],
  (value) => Number.isInteger(value) && (value as number) > 0,
  RangeError,
];

export const redisRules: Record<string, Rule> = {
  connection: [
    'a Redis URL, options for ioredis, or a client',
    (value) => value && /^(string|object)$/.test(typeof value),
  ],
  prefix: aText,
  timeout: aDuration,
  stalledAfter: aLimit,
};
