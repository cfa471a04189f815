import { oneOrMany } from '../../core/call/outcome.js';
import { Trampoline } from '../../core/call/trampoline.js';
import { setKey } from '../../core/platform/keys.js';
import type { Policy } from '../../core/policy.js';
import type { Deferral, Done, Keyed } from '../../core/types.js';
import { withFailure } from '../../flow/auto.js';
import type { Node } from '../../flow/graph.js';
import { Heap } from '../../queues/stores/heap.js';
import { firstOnly } from './policy.js';
import { callWithResults } from './task-with-results.js';

/** Where the releases before async 2 differ in `auto`. */
export interface SweepRules {
  concurrency: number;
  /** When the sweep after a success takes place. */
  defer: Deferral;
  /** Sees each task in the first sweep, which it may break off with false. */
  admit?: ((node: Node, hasFailed: boolean) => boolean | void) | undefined;
  /** Whether the call ends in the first sweep that finds all results, and not in that for the last success. */
  endsEarly?: boolean;
  withholdsPartialResults?: boolean;
}

/**
 * Before async 2, `auto` sweeps over the tasks: once from the first at the start, and then from the last after each
 * success. A task that becomes ready behind a sweep waits for the next one. A heap gives that order without the visits.
 */
export function runSweeps(policy: Policy, nodes: Node[], rules: SweepRules, done: Done): void {
  const end = firstOnly(policy, done);
  const trampoline = new Trampoline(done);
  const results: Keyed = {};
  const ready = new Heap<{ node: Node; order: number }>();
  let sweeps = 0;
  let successes = 0;
  let running = 0;
  let hasFailed = false;
  /** The first sweep has visited the tasks before this position. */
  let visited = 0;

  const makeReady = (node: Node): void => ready.insert({ node, order: -node.position });
  const startSweep = (): void => trampoline.run(sweep);

  function start(node: Node): void {
    let hasCalledBack = false;
    let hasSucceeded = false;
    running++;
    callWithResults(policy, node.run, results, (...outcome) => {
      const counts = !hasCalledBack || !policy.endsOnce;
      hasCalledBack = true;
      if (counts) running--;
      if (outcome[0]) return fail(node, outcome);
      setKey(results, node.name, oneOrMany(outcome.slice(1)));
      if (!counts) return;
      if (!hasSucceeded) succeed(node);
      hasSucceeded = true;
      rules.defer(startSweep);
    });
  }

  function succeed({ dependents }: Node): void {
    successes++;
    for (const next of dependents) if (!--next.blockers && next.position < visited) makeReady(next);
  }

  function fail({ name }: Node, outcome: unknown[]): void {
    hasFailed = true;
    if (rules.withholdsPartialResults) end(outcome[0]);
    else end(outcome[0], withFailure(results, name, oneOrMany(outcome.slice(1))));
  }

  function sweep(): void {
    const passed: Node[] = [];
    sweeps++;
    try {
      for (let position = Infinity; ready.length && running < rules.concurrency;) {
        const { node } = ready.take();
        if (node.position > position) passed.push(node);
        else {
          position = node.position;
          start(node);
        }
      }
    } finally {
      passed.forEach(makeReady);
    }
    if ((rules.endsEarly ? successes : sweeps) === nodes.length) end(null, results);
  }

  while (visited < nodes.length && rules.admit?.(nodes[visited], hasFailed) !== false) {
    const node = nodes[visited++];
    if (node.blockers) continue;
    if (running < rules.concurrency) start(node);
    else makeReady(node);
  }
}
