import { counted, numbersBelow } from '../collections/times.js';
import type { Limited, Times } from '../collections/types.js';
import type { Family } from '../core/collection.js';
import { define, type PlainFamily } from '../core/loop.js';
import type { Loops } from '../core/stepwise.js';

export type Limit = Limited<number>;

export type ThreeWays<Name extends string, Plain, WithLimit> = Record<Name | `${Name}Series`, Plain> &
  Record<`${Name}Limit`, WithLimit>;

/** Makes the functions of a family, such as `map`, `mapSeries` and `mapLimit`. */
export function threeWays<Name extends string, Plain, WithLimit>(
  loops: Loops,
  name: Name,
  family: Family | PlainFamily,
): ThreeWays<Name, Plain, WithLimit> {
  return {
    [name]: define(loops, name, family),
    [`${name}Series`]: define(loops, `${name}Series`, family),
    [`${name}Limit`]: define(loops, `${name}Limit`, family),
  } as ThreeWays<Name, Plain, WithLimit>;
}

export function timesFunctions(
  loops: Loops,
  family: Family | PlainFamily,
  toNumbers = numbersBelow,
): ThreeWays<'times', Times, Times<Limit>> {
  return {
    times: counted('times', define(loops, 'times', family), toNumbers),
    timesSeries: counted('timesSeries', define(loops, 'timesSeries', family), toNumbers),
    timesLimit: counted('timesLimit', define(loops, 'timesLimit', family), toNumbers),
  };
}
