import { finish } from '../../core/call/finish.js';
import type { Policy } from '../../core/policy.js';
import type { Keyed, UserFunction } from '../../core/types.js';
import { readConcurrency } from '../../flow/auto.js';
import { readGraph, type GraphErrors, type Node } from '../../flow/graph.js';
import { runSweeps } from './sweeps.js';
import type { Auto } from './types.js';

const graphErrors: GraphErrors = {
  missing: (_task, _dependency, dependencies) => `Has nonexistent dependency in ${dependencies.join(', ')}`,
  cycle: 'Has cyclic dependencies',
};

export const terseGraphErrors: GraphErrors = { ...graphErrors, missing: () => 'Has inexistant dependency' };

/** async 1 checks a task only when its first sweep gets there, and finds no cycle of more than two. */
export function checkLate(
  tasks: Keyed,
  { name, dependencies }: Node,
  { missing, cycle } = graphErrors,
): void {
  for (const dependency of dependencies.slice().reverse()) {
    const other = tasks[dependency as string];
    if (!other) throw new Error(missing(name, dependency, dependencies));
    if (Array.isArray(other) && other.indexOf(name) >= 0) throw new Error(cycle);
  }
}

export function makeAuto(policy: Policy): Auto {
  const late = policy.quirks?.namesNoDependency ? terseGraphErrors : graphErrors;
  return function (tasks: Keyed, limit?: number | UserFunction, callback?: UserFunction) {
    if (typeof limit === 'function') [limit, callback] = [undefined, limit];
    const concurrency = readConcurrency(policy, limit);
    const nodes = readGraph(tasks, policy.checksInput ? graphErrors : undefined);

    function admit(node: Node, hasFailed: boolean): boolean {
      const goesOn = !hasFailed || !!policy.quirks?.isEarlyOnePointFive;
      if (goesOn && !policy.checksInput) checkLate(tasks, node, late);
      return goesOn;
    }

    return finish(policy, callback, (done) =>
      nodes.length ? runSweeps(policy, nodes, { concurrency, defer: policy.defer, admit }, done) : done(null),
    );
  };
}
