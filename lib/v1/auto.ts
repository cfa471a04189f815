import { firstOnly } from '../core/call.js';
import { attempt, finish, typed } from '../core/finish.js';
import { setKey } from '../core/keys.js';
import { oneOrMany } from '../core/policy.js';
import type { Callback, Keyed, Rescue } from '../core/types.js';
import { readConcurrency, withFailure } from '../flow/auto.js';
import { readGraph, type Complaints, type Node } from '../flow/graph.js';
import { Heap } from '../queues/heap.js';
import { defer } from './exported.js';
import { calls } from './policy.js';
import { callWithResults } from './task-with-results.js';
import type { Auto } from './types.js';

const complaints: Complaints = {
  missing: (_task, _dependency, dependencies) => `Has nonexistent dependency in ${dependencies.join(', ')}`,
  cycle: 'Has cyclic dependencies',
};

/**
 * async 1 sweeps over the tasks: once from the first at the start, and then from the last in the turn after each
 * success. A task that becomes ready behind a sweep waits for the next one. A heap gives that order without the visits.
 */
function runGraph(nodes: Node[], concurrency: number, callback: Callback, rescue: Rescue | undefined): void {
  const done = firstOnly(callback);
  const results: Keyed = {};
  const ready = new Heap<{ node: Node; order: number }>();
  let unfinished = nodes.length;
  let running = 0;
  let failed = false;
  /** The first sweep has visited the tasks before this position. */
  let visited = 0;

  const makeReady = (node: Node): void => ready.insert({ node, order: -node.position });

  function start(node: Node): void {
    let answered = false;
    running++;
    callWithResults(node.run, results, (...outcome) => {
      const isFirst = !answered;
      answered = true;
      if (isFirst) running--;
      if (outcome[0]) {
        failed = true;
        return done(outcome[0], withFailure(results, node.name, oneOrMany(...outcome)));
      }
      setKey(results, node.name, oneOrMany(...outcome));
      if (!isFirst) return;
      for (const next of node.dependents) if (!--next.blockers && next.position < visited) makeReady(next);
      defer(() => attempt(rescue, sweep));
    });
  }

  function sweep(): void {
    const passed: Node[] = [];
    unfinished--;
    for (let position = Infinity; ready.length && running < concurrency;) {
      const { node } = ready.take();
      if (node.position > position) passed.push(node);
      else {
        position = node.position;
        start(node);
      }
    }
    passed.forEach(makeReady);
    if (!unfinished) done(null, results);
  }

  while (visited < nodes.length && !failed) {
    const node = nodes[visited++];
    if (node.blockers) continue;
    if (running < concurrency) start(node);
    else makeReady(node);
  }
}

/**
 * Runs each task as soon as those that it names have succeeded. A task takes `(callback, results)`,
 * or if it is an async function, the results alone.
 * @example
 * await async.auto({ a: async () => 1, b: ['a', (callback, { a }) => callback(null, a + 1)] }); // => { a: 1, b: 2 }
 */
export const auto: Auto = typed((tasks: Keyed, concurrency: unknown, callback: unknown) => {
  if (typeof concurrency === 'function') [concurrency, callback] = [undefined, concurrency];
  const limit = readConcurrency(concurrency) as number;
  const nodes = readGraph(tasks, complaints);
  return finish(calls, callback, (done, rescue) =>
    nodes.length ? runGraph(nodes, limit, done, rescue) : done(null),
  );
});
