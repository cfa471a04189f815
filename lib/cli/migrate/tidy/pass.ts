import type { Statement, Variable } from '../lower/nodes.js';
import type { Variables } from '../lower/variables.js';

/** Where a list of statements stands. */
export interface Setting {
  variables: Variables;
  /** Those of the function whose body the list is. A list inside a statement has none. */
  parameters: Variable[];
  /** How often each variable is read or assigned in the whole function, as of the start of the pass. */
  counts: Map<Variable, number>;
  assigned: Set<Variable>;
  /** Whether its end is the end of a function. */
  isTail: boolean;
  isInTry: boolean;
}

/** Rewrites one list of statements, keeping its meaning. The lists inside it have had their turn. */
export type Pass = (list: Statement[], setting: Setting) => Statement[];
