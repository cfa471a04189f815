import type { Loops } from '../core/loop.js';
import { makeRace, trying } from './first.js';
import { makeForever } from './forever.js';
import { makeParallelLimit, overTasks } from './parallel.js';
import type { FirstResult, Forever, Parallel, Series, Waterfall } from './types.js';
import { makeWaterfall } from './waterfall.js';

export interface FlowFunctions {
  parallel: Parallel;
  parallelLimit: Parallel<[limit: number]>;
  series: Series;
  race: FirstResult;
  tryEach: FirstResult;
  waterfall: Waterfall;
  forever: Forever;
}

/** The flows that async 2 and 3 have in common, for the entries that are made from a policy. */
export function flowFunctions(loops: Loops): FlowFunctions {
  return {
    parallel: overTasks(loops, 'all', 'parallel'),
    parallelLimit: makeParallelLimit(loops),
    series: overTasks(loops, 'series', 'series'),
    race: makeRace(loops.policy),
    tryEach: overTasks(loops, 'series', 'tryEach', trying),
    waterfall: makeWaterfall(loops.policy),
    forever: makeForever(loops.policy),
  };
}
