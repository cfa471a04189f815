import { sorting } from '../../collections/arrange.js';
import { checkingEvery, detecting, findingSome } from '../../collections/detect.js';
import { visiting, visitingWithKey } from '../../collections/each.js';
import { mapping } from '../../collections/map.js';
import { reducing, makeReduceRight } from '../../collections/reduce.js';
import type { Reduce, Arranging, Concat, Each, EachOf, MapItems } from '../../collections/types.js';
import { byKeys, Collection, endingIn, type Family } from '../../core/iterate/collection.js';
import { inNextTick } from '../../core/schedule/defer.js';
import * as make from '../v2/shapes.js';
import type { Loops } from '../../core/iterate/stepwise.js';
import type { Policy } from '../../core/policy.js';
import type { Done } from '../../core/types.js';
import { arriving } from '../v1/collections.js';
import { filtering, rejecting, withoutErrors } from '../v1/truth-tests.js';
import type { Testing } from '../v1/types.js';
import { threeWays, timesFunctions, type Limit } from '../v2/three-ways.js';
import { makeLoops0, readCopy } from './loops.js';
import type { Release } from './releases.js';

/** Any count will do: it is only compared with. */
const numbersBelow = (count: unknown): Collection =>
  new Collection(undefined, Math.max(Math.ceil(count as number), 0) || 0);

/** An item that passes never reaches the guard, and when none does, the callback has no argument at all. */
const finding: Family = (call) => {
  const { done } = call;
  let hasPassed = false;
  const end: Done = done.onThrow ? done : (item) => (hasPassed ? done(item) : done());
  const { visit, keep, report } = withoutErrors(detecting)(endingIn(call, end));
  return {
    keep,
    report,
    visit(item, index, callback) {
      let hasAnswered = false;
      let isExcused = false;
      visit!(item, index, (error, passes) => {
        isExcused ||= !!passes;
        hasPassed ||= !!passes;
        if (hasAnswered && isExcused) return;
        hasAnswered = true;
        callback(error, passes);
      });
    },
  };
};

export function collectionFunctions(live: Loops) {
  const { times, timesSeries } = timesFunctions(live, mapping, numbersBelow);
  const copied = { ...live, read: readCopy };
  return {
    ...threeWays<'each', Each, Each<Limit>>(live, 'each', visiting),
    ...threeWays<'map', MapItems, MapItems<Limit>>(copied, 'map', mapping),
    filter: make.parallel<Testing<'items'>>(copied, 'filter', filtering),
    filterSeries: make.serial<Testing<'items'>>(copied, 'filterSeries', filtering),
    reject: make.parallel<Testing<'items'>>(copied, 'reject', rejecting),
    rejectSeries: make.serial<Testing<'items'>>(copied, 'rejectSeries', rejecting),
    detect: make.parallel<Testing<'item'>>(live, 'detect', finding),
    detectSeries: make.serial<Testing<'item'>>(live, 'detectSeries', finding),
    some: make.parallel<Testing<'boolean'>>(live, 'some', withoutErrors(findingSome)),
    every: make.parallel<Testing<'boolean'>>(live, 'every', withoutErrors(checkingEvery)),
    concat: make.parallel<Concat>(live, 'concat', arriving),
    concatSeries: make.serial<Concat>(live, 'concatSeries', arriving),
    sortBy: make.parallel<Arranging<'sorted'>>(copied, 'sortBy', sorting),
    reduce: make.folding<Reduce>(live, 'reduce', reducing),
    reduceRight: makeReduceRight(live),
    times,
    timesSeries,
  };
}

/** In 1.0 these go by the keys, of an array too, and their series already waits a tick after a synchronous item. */
export function keyedFunctions(policy: Policy, release: Release): object {
  const loops: Loops = {
    ...makeLoops0(policy, { ...release, success: [null] }, inNextTick),
    all: makeLoops0(policy, { ...release, success: [null], guardsCallbacks: false }).all,
    read: (items) => byKeys(Object(items)),
  };
  return threeWays<'eachOf', EachOf, EachOf<Limit>>(loops, 'eachOf', visitingWithKey);
}
