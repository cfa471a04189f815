/** Where a release of async differs from the last one of its entry, in a way that programs notice. */
export interface Quirks {
  /** The row of v0/releases.ts that it follows. */
  like?: string;
  /** `setImmediate` is the global one, which hands on its arguments. */
  hasBareSetImmediate?: true;
  /** `each` uses the collection's own `forEach`, which skips holes. */
  usesForEach?: true;
  /** `resume` starts one task, and at once. */
  resumesAtOnce?: true;
  /** The loops give no results, `auto` starts tasks after one has failed, and a pause waits for the starts under way. */
  isEarlyOnePointFive?: true;
  /** The error for a missing dependency of `auto` does not name it. */
  namesNoDependency?: true;
  /** Under a limit, the next item starts inside the callback of the last, also a synchronous one. */
  startsInsideCallback?: true;
  /** Each push asks for a turn of its own. In async 3, only that of a priority queue. */
  schedulesEachPush?: true;
  /** It defers by `setImmediate`, and not by a microtask. */
  defersByImmediate?: true;
  /** The `push` of a priority queue returns nothing, and one of no tasks leads to no `drain`. */
  hasSilentPriorityPush?: true;
  /** The promise of a task that fails never settles. */
  forgetsFailedPushes?: true;
  /** An array inside a pushed array is a list of tasks too. */
  flattensPushes?: true;
  /** A rejection with an Error that has no message is wrapped in another. */
  wrapsBlankErrors?: true;
}

// The engines know no releases, so only the code in this folder sees the quirks of a policy.
declare module '../core/policy.js' {
  interface Policy {
    quirks?: Quirks;
  }
}
