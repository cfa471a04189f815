// An outcome is the list of arguments that a callback is given: an error, and any results.

/** Several results travel as an array, one as itself. */
export function oneOrMany(results: unknown[]): unknown {
  return results.length > 1 ? results : results[0];
}

/** `oneOrMany` for a result as `guard` passes it on. */
export function resultOf(result: unknown, outcome: unknown[] | undefined): unknown {
  return outcome && outcome.length > 2 ? outcome.slice(1) : result;
}
