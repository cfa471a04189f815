import { numbersBelow } from '../../collections/times.js';
import type { Limited, Times } from '../../collections/types.js';
import type { Loops } from '../../core/iterate/general-loop.js';
import { inParallel, inSeries, withLimit, type AnyFamily } from '../../core/iterate/loop.js';
import type { UserFunction } from '../../core/types.js';
import * as make from './shapes.js';

export type Limit = Limited<number>;

export type ThreeModes<Name extends string, Plain, WithLimit> = Record<Name | `${Name}Series`, Plain> &
  Record<`${Name}Limit`, WithLimit>;

/** Makes the functions of a family, such as `map`, `mapSeries` and `mapLimit`. */
export function threeModes<Name extends string>(
  loops: Loops,
  name: Name,
  family: AnyFamily,
): ThreeModes<Name, ReturnType<typeof make.parallel>, ReturnType<typeof make.limited>> {
  return {
    [name]: make.parallel(loops, name, family),
    [`${name}Series`]: make.serial(loops, `${name}Series`, family),
    [`${name}Limit`]: make.limited(loops, `${name}Limit`, family),
  } as ThreeModes<Name, ReturnType<typeof make.parallel>, ReturnType<typeof make.limited>>;
}

export function timesFunctions(
  loops: Loops,
  family: AnyFamily,
  toNumbers = numbersBelow,
): ThreeModes<'times', Times, Times<Limit>> {
  return {
    times: function (count: number, iteratee: UserFunction, callback?: UserFunction) {
      return inParallel(loops, 'times', family, toNumbers(count, 'times'), iteratee, callback);
    },
    timesSeries: function (count: number, iteratee: UserFunction, callback?: UserFunction) {
      return inSeries(loops, 'timesSeries', family, toNumbers(count, 'timesSeries'), iteratee, callback);
    },
    timesLimit: function (count: number, limit: number, iteratee: UserFunction, callback?: UserFunction) {
      return withLimit(
        loops,
        'timesLimit',
        family,
        toNumbers(count, 'timesLimit'),
        limit,
        iteratee,
        callback,
      );
    },
  };
}
