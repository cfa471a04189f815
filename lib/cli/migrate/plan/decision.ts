import type * as t from '@babel/types';
import type { Results } from '../evidence/index.js';
import type { Lowered } from '../lower/function.js';
import type { Call, LibraryCall } from '../lower/nodes.js';
import type { Refusal } from '../reasons.js';

/** The adapter around a function, and the text of each of its options. */
export interface Wrapper {
  name: 'nodeify' | 'nodeifyVoid' | 'awaitify';
  options: Record<string, string>;
}

/** A function that can be converted, whatever becomes of the others. */
export interface Candidate extends Lowered {
  /** A handler keeps its callback and calls it. A test returns a promise to its runner. A caller is one statement. */
  kind: 'function' | 'handler' | 'test' | 'caller';
  /** For a caller: the function around it, if that can become `async` in its place. */
  host?: t.Function | undefined;
  results: Results;
  calls: Call[];
  libraryCalls: LibraryCall[];
  /** Where an assumption may be false. */
  risks: Refusal[];
}

export interface Decision extends Candidate {
  /** Left out for a handler, a test, and a function that never leaves its file and is always awaited. */
  wrapper: Wrapper | undefined;
  /** The calls that need no adapter. */
  direct: Set<Call>;
  /** The converted functions that it awaits. */
  callees: t.Function[];
}
