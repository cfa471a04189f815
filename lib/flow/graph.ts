import { Table } from '../core/platform/built-ins.js';
import { listOf } from '../core/platform/list.js';
import type { Callable, Keyed } from '../core/types.js';

const NONE: Node[] = [];

/** A task of `auto`. After one large graph, V8 would make every such object literal in its slower old generation. */
export class Node {
  dependents = NONE;
  /** How many of its dependencies have not succeeded yet. */
  blockers: number;

  constructor(
    readonly name: string,
    readonly position: number,
    public run: Callable,
    readonly dependencies: unknown[],
  ) {
    this.blockers = dependencies.length;
  }
}

/** How a version words the two ways in which a graph can be wrong. */
export interface GraphErrors {
  missing(task: string, dependency: unknown, dependencies: unknown[]): string;
  cycle: string;
}

function hasCycle(nodes: Node[]): boolean {
  const blockers = nodes.map((node) => node.blockers);
  const reached = nodes.filter((node) => !node.blockers);
  for (let next = 0; next < reached.length; next++) {
    for (const dependent of reached[next].dependents)
      if (!--blockers[dependent.position]) reached.push(dependent);
  }
  return reached.length < nodes.length;
}

/**
 * Links the tasks to those that wait for them. If a dependency is missing or some form a cycle, it throws one of
 * the `graphErrors`. Without those, such tasks just never become ready.
 */
export function readGraph(tasks: Keyed, graphErrors?: GraphErrors, names = Object.keys(tasks)): Node[] {
  const byName = new Table<string, Node>();
  const nodes = names.map((name, position) => {
    const task = tasks[name];
    const node = Array.isArray(task)
      ? new Node(name, position, task[task.length - 1] as Callable, task.slice(0, -1))
      : new Node(name, position, task as Callable, NONE);
    byName.set(name, node);
    return node;
  });

  // Tasks that depend only on earlier ones, as most are written, cannot form a cycle.
  let pointsAhead = false;
  for (const node of nodes) {
    for (const name of node.dependencies) {
      const dependency = byName.get(typeof name === 'string' ? name : String(name));
      if (!dependency) {
        if (graphErrors) throw new Error(graphErrors.missing(node.name, name, node.dependencies));
        continue;
      }
      if (dependency.dependents.length) dependency.dependents.push(node);
      else dependency.dependents = listOf(node);
      pointsAhead ||= dependency.position >= node.position;
    }
  }
  if (graphErrors && pointsAhead && hasCycle(nodes)) throw new Error(graphErrors.cycle);
  return nodes;
}
