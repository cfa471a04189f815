import type { Callable, Keyed } from '../core/types.js';

const NONE: Node[] = [];

/** A task of `auto`. After one large graph, V8 would make every such object literal in its slower old generation. */
export class Node {
  dependents = NONE;
  readonly takesResults: boolean;

  constructor(
    readonly name: string,
    readonly position: number,
    readonly run: Callable,
    /** How many of its dependencies have not succeeded yet. */
    public blockers: number,
  ) {
    this.takesResults = blockers > 0;
  }
}

/** How a version words the two ways in which a graph can be wrong. */
export interface Complaints {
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

/** Links the tasks to those that wait for them. Throws if a dependency is missing or some form a cycle. */
export function readGraph(tasks: Keyed, complaints: Complaints): Node[] {
  const names = Object.keys(tasks);
  const definitions = names.map((name) => tasks[name]);
  const byName = new Map<string, Node>();
  const nodes = definitions.map((task, position) => {
    const blockers = Array.isArray(task) ? Math.max(task.length - 1, 0) : 0;
    const run = (Array.isArray(task) ? task[blockers] : task) as Callable;
    const node = new Node(names[position], position, run, blockers);
    byName.set(node.name, node);
    return node;
  });

  // Tasks that depend only on earlier ones, as most are written, cannot form a cycle.
  let pointsAhead = false;
  for (const node of nodes) {
    const task = definitions[node.position] as unknown[];
    for (let index = 0; index < node.blockers; index++) {
      const name = task[index];
      const dependency = byName.get(typeof name === 'string' ? name : String(name));
      if (!dependency) throw new Error(complaints.missing(node.name, name, task.slice(0, -1)));
      if (dependency.dependents.length) dependency.dependents.push(node);
      else dependency.dependents = [node];
      pointsAhead ||= dependency.position >= node.position;
    }
  }
  if (pointsAhead && hasCycle(nodes)) throw new Error(complaints.cycle);
  return nodes;
}
