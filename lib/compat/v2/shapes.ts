// The parameter lists of the collection functions, for an entry point that makes them anew with its own loops.
import type { Loops } from '../../core/iterate/general-loop.js';
import { inParallel, inSeries, TASKS, withLimit, type AnyFamily } from '../../core/iterate/loop.js';
import type { Items, UserFunction } from '../../core/types.js';

export const parallel = (loops: Loops, name: string, family: AnyFamily) =>
  function (items: Items, iteratee: UserFunction, callback?: UserFunction) {
    return inParallel(loops, name, family, items, iteratee, callback);
  };

export const serial = (loops: Loops, name: string, family: AnyFamily) =>
  function (items: Items, iteratee: UserFunction, callback?: UserFunction) {
    return inSeries(loops, name, family, items, iteratee, callback);
  };

export const limited = (loops: Loops, name: string, family: AnyFamily) =>
  function (items: Items, limit: number, iteratee: UserFunction, callback?: UserFunction) {
    return withLimit(loops, name, family, items, limit, iteratee, callback);
  };

export const folding = (loops: Loops, name: string, family: AnyFamily) =>
  function (items: Items, memo: unknown, iteratee: UserFunction, callback?: UserFunction) {
    return inSeries(loops, name, family, items, iteratee, callback, memo);
  };

export const parallelTasks = (loops: Loops, name: string, family: AnyFamily) =>
  function (tasks: Items, callback?: UserFunction) {
    return inParallel(loops, name, family, tasks, TASKS, callback);
  };

export const serialTasks = (loops: Loops, name: string, family: AnyFamily) =>
  function (tasks: Items, callback?: UserFunction) {
    return inSeries(loops, name, family, tasks, TASKS, callback);
  };

export const limitedTasks = (loops: Loops, name: string, family: AnyFamily) =>
  function (tasks: Items, limit: number, callback?: UserFunction) {
    return withLimit(loops, name, family, tasks, limit, TASKS, callback);
  };
