import { sorting } from '../../collections/arrange.js';
import { checkingEvery, detecting, findingSome } from '../../collections/detect.js';
import { visiting, visitingWithKey } from '../../collections/each.js';
import { mapping } from '../../collections/map.js';
import { makeReduceRight, reducing } from '../../collections/reduce.js';
import type { Arranging, Concat, Each, MapItems, Reduce } from '../../collections/types.js';
import { byKeys, Collection, endingIn, type Family } from '../../core/iterate/collection.js';
import type { Loops } from '../../core/iterate/general-loop.js';
import type { Policy } from '../../core/policy.js';
import { inNextTick } from '../../core/schedule/defer.js';
import type { Done } from '../../core/types.js';
import { arriving } from '../v1/collections.js';
import { filtering, rejecting, withoutErrors } from '../v1/truth-tests.js';
import type { Testing } from '../v1/types.js';
import * as make from '../v2/shapes.js';
import { threeModes, timesFunctions, type Limit, type ThreeModes } from '../v2/three-modes.js';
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
      let hasCalledBack = false;
      let isExcused = false;
      visit!(item, index, (error, passes) => {
        isExcused ||= !!passes;
        hasPassed ||= !!passes;
        if (hasCalledBack && isExcused) return;
        hasCalledBack = true;
        callback(error, passes);
      });
    },
  };
};

export function collectionFunctions(live: Loops) {
  const { times, timesSeries } = timesFunctions(live, mapping, numbersBelow);
  const copied = { ...live, read: readCopy };
  const filter: Testing<'items'> = make.parallel(copied, 'filter', filtering);
  const filterSeries: Testing<'items'> = make.serial(copied, 'filterSeries', filtering);
  const reject: Testing<'items'> = make.parallel(copied, 'reject', rejecting);
  const rejectSeries: Testing<'items'> = make.serial(copied, 'rejectSeries', rejecting);
  const detect: Testing<'item'> = make.parallel(live, 'detect', finding);
  const detectSeries: Testing<'item'> = make.serial(live, 'detectSeries', finding);
  const some: Testing<'boolean'> = make.parallel(live, 'some', withoutErrors(findingSome));
  const every: Testing<'boolean'> = make.parallel(live, 'every', withoutErrors(checkingEvery));
  const concat: Concat = make.parallel(live, 'concat', arriving);
  const concatSeries: Concat = make.serial(live, 'concatSeries', arriving);
  const sortBy: Arranging<'sorted'> = make.parallel(copied, 'sortBy', sorting);
  const reduce: Reduce = make.folding(live, 'reduce', reducing);
  const eachFamily: ThreeModes<'each', Each, Each<Limit>> = threeModes(live, 'each', visiting);
  const mapFamily: ThreeModes<'map', MapItems, MapItems<Limit>> = threeModes(copied, 'map', mapping);
  return {
    ...eachFamily,
    ...mapFamily,
    filter,
    filterSeries,
    reject,
    rejectSeries,
    detect,
    detectSeries,
    some,
    every,
    concat,
    concatSeries,
    sortBy,
    reduce,
    reduceRight: makeReduceRight(live),
    times,
    timesSeries,
  };
}

/** In 1.0 these iterate over the keys, even those of an array, and their series already waits a tick after a synchronous item. */
export function keyedFunctions(policy: Policy, release: Release): object {
  const loops: Loops = {
    ...makeLoops0(policy, { ...release, success: [null] }, inNextTick),
    all: makeLoops0(policy, { ...release, success: [null], guardsCallbacks: false }).all,
    read: (items) => byKeys(Object(items)),
  };
  return threeModes(loops, 'eachOf', visitingWithKey);
}
