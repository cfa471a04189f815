import { numbersBelow } from '../../collections/times.js';
import type { Limited, Times } from '../../collections/types.js';
import { typed } from '../../core/call/finish.js';
import { inParallel, inSeries, withLimit, type AnyFamily } from '../../core/iterate/loop.js';
import type { Loops } from '../../core/iterate/stepwise.js';
import * as make from './shapes.js';

export type Limit = Limited<number>;

export type ThreeWays<Name extends string, Plain, WithLimit> = Record<Name | `${Name}Series`, Plain> &
  Record<`${Name}Limit`, WithLimit>;

/** Makes the functions of a family, such as `map`, `mapSeries` and `mapLimit`. */
export function threeWays<Name extends string, Plain, WithLimit>(
  loops: Loops,
  name: Name,
  family: AnyFamily,
): ThreeWays<Name, Plain, WithLimit> {
  return {
    [name]: make.parallel(loops, name, family),
    [`${name}Series`]: make.serial(loops, `${name}Series`, family),
    [`${name}Limit`]: make.limited(loops, `${name}Limit`, family),
  } as ThreeWays<Name, Plain, WithLimit>;
}

export function timesFunctions(
  loops: Loops,
  family: AnyFamily,
  toNumbers = numbersBelow,
): ThreeWays<'times', Times, Times<Limit>> {
  return {
    times: typed(function (count, iteratee, callback) {
      return inParallel(loops, 'times', family, toNumbers(count, 'times'), iteratee, callback);
    }),
    timesSeries: typed(function (count, iteratee, callback) {
      return inSeries(loops, 'timesSeries', family, toNumbers(count, 'timesSeries'), iteratee, callback);
    }),
    timesLimit: typed(function (count, limit, iteratee, callback) {
      return withLimit(
        loops,
        'timesLimit',
        family,
        toNumbers(count, 'timesLimit'),
        limit,
        iteratee,
        callback,
      );
    }),
  };
}
