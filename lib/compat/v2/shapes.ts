// The parameter lists of the collection functions, for an entry point that makes them anew with its own loops.
import { typed } from '../../core/call/finish.js';
import { inParallel, inSeries, TASKS, withLimit, type AnyFamily } from '../../core/iterate/loop.js';
import type { Loops } from '../../core/iterate/stepwise.js';

type Shape = <Signature>(loops: Loops, name: string, family: AnyFamily) => Signature;

export const parallel: Shape = (loops, name, family) =>
  typed(function (items, iteratee, callback) {
    return inParallel(loops, name, family, items, iteratee, callback);
  });

export const serial: Shape = (loops, name, family) =>
  typed(function (items, iteratee, callback) {
    return inSeries(loops, name, family, items, iteratee, callback);
  });

export const limited: Shape = (loops, name, family) =>
  typed(function (items, limit, iteratee, callback) {
    return withLimit(loops, name, family, items, limit, iteratee, callback);
  });

export const folding: Shape = (loops, name, family) =>
  typed(function (items, memo, iteratee, callback) {
    return inSeries(loops, name, family, items, iteratee, callback, memo);
  });

export const parallelTasks: Shape = (loops, name, family) =>
  typed(function (tasks, callback) {
    return inParallel(loops, name, family, tasks, TASKS, callback);
  });

export const serialTasks: Shape = (loops, name, family) =>
  typed(function (tasks, callback) {
    return inSeries(loops, name, family, tasks, TASKS, callback);
  });

export const limitedTasks: Shape = (loops, name, family) =>
  typed(function (tasks, limit, callback) {
    return withLimit(loops, name, family, tasks, limit, TASKS, callback);
  });
