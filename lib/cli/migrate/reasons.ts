import type * as t from '@babel/types';

/** Why a function has no plain form with `await`, each with what to do. */
const OBSTACLES = {
  optedOut: 'a comment opts it out; remove the comment to have it converted',
  stored: 'its callback is stored, tested or belongs to an event; wrap that part in a promise',
  paths: 'its callback is not the last thing on every path; end each path with one call of it',
  notErrorFirst: 'a callback does not take an error first; make it do so',
  flow: 'this use of async has no plain form with await; rewrite it by hand',
  noOwner: 'this call of async does not end in the callback of a function; await it by hand',
  scope: 'it uses `arguments`, a `this` or a declaration that cannot move; use plain variables',
  script: 'its file may be a script for browsers, which cannot load the adapters; make it a module',
  littleGain: 'it waits for nothing, or only forwards to a callback function; convert what it calls first',
  types: 'it would no longer compile; convert it by hand',
  dropped: 'a part of it would be lost, which is a fault of ours; convert it by hand, and please report it',
  context: 'it calls back inside a context or a scope that `await` would leave; keep its callback',
  host: 'its test runner, mock or framework may not take a promise; update that, or convert it by hand',
  reverted: 'the command of --verify fails with it converted; convert it by hand',
  ours: 'migrate has failed on this file, which is a fault of ours; please report it',
} as const;

/** Where the project shows that an assumption may be false. `--unsafe` converts these all the same. */
const RISKS = {
  once: 'a callback may be called twice, or with a promise or another number of results; check that place',
  results: 'a result beside an error, or the kind of an error, may matter; check that place',
  timing: 'code may depend on the tick in which it calls back; check that place',
  exceptions: 'an exception would go another way; check that place',
  outside: 'a caller may use what it returns, or how it calls back; check that place',
  memory: 'it calls itself for the next round, and `await` would keep every round in memory; write a loop',
  release:
    'its release of async may behave differently from the rewrite; update async to 0.2.10, 0.9.2, 1.5.2, 2.6.4 or 3.2.6 first',
} as const;

export const REASONS = { ...OBSTACLES, ...RISKS };

export type Reason = keyof typeof REASONS;
export type Risk = keyof typeof RISKS;

export class Refusal {
  /** `cause` is the code to change: a callee, a caller, or a part of the function. */
  constructor(
    readonly reason: Reason,
    readonly cause?: t.Node,
    /** What a compiler or a check has said. */
    readonly detail?: string,
  ) {}
}

export function refuse(reason: Reason, cause?: t.Node): never {
  throw new Refusal(reason, cause);
}

export function attempt<Result>(work: () => Result): Result | Refusal {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Refusal) return thrown;
    throw thrown;
  }
}
