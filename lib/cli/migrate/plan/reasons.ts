import type * as t from '@babel/types';

/** Why a function is left as it is, each with what to do. */
export const REASONS = {
  optedOut: 'a comment opts it out; remove the comment to have it converted',
  noOwner: 'no function around it takes the callback that it ends in; await the call by hand',
  noCallback: 'it has no final callback, so nobody waits for it; await it if its errors matter',
  flow: 'this use of async has no plain form with await; rewrite it by hand',
  steps: 'its steps are not written in the call, or take other arguments than they get; write them out',
  truthTest: 'the truth tests of async 0.x and 1 have no error argument; move it to async 3 first',
  exact: 'its file counts on async returning nothing; move the queues and unheard calls to another file',
  release:
    'its release of async may behave differently from the rewrite; update async to 0.2.10, 0.9.2, 1.5.2, 2.6.4 or 3.2.6 first',
  codeAfter: 'code runs after a callback is called or handed on; put `return` before that call',
  skipped: 'a callback is not called on every path; call it on each',
  stored: 'a callback is stored, tested or used in a closure; call it once at the end of each path',
  earlyExit: 'a step ends early inside a nested block; give it one exit',
  unguarded:
    'a callback ignores or handles an error, and a `catch` would take exceptions too; pass the error on',
  notErrorFirst:
    'a callback is given a first argument that may or may not be an error; test it with `if` first',
  unproven: 'nothing shows that a last argument is an error-first callback; write that callback out',
  several: 'there may be several results, and a promise has one; hand on one object',
  thenable: 'a result is a promise, which `await` would unwrap; put it into an object',
  oddError: 'a step fails with something that is no Error, which async would wrap; use an Error',
  failsAtOnce:
    'a step may fail before the next is started, which a promise cannot; check its input beforehand',
  repeats: 'it waits for a function that may call back more than once; make that call back once',
  timer: 'it waits for a timer or an event; wrap that in a promise',
  throws: 'a `throw` or `try` would meet other errors than now; hand the error to the callback',
  context: 'it uses `arguments`, or a callback uses its own `this` or name; put what it needs into variables',
  signature: 'a function is async, a generator, or has unusual parameters; give it plain ones',
  hoisting: 'a variable or function would change its scope; declare it with `const` before its first use',
  returnsValue: 'it also returns a value; return nothing, or only call back',
  optional: 'it may be called without a callback, and then drops its errors; give it one everywhere',
  arguments: 'a caller gives it more or fewer arguments than it declares; make them agree',
  handedOn: 'it is handed to code that may call it with other arguments; call it from a function of your own',
  callerAfter:
    'it may call back at once, and a caller goes on after the call; move that code into the callback',
  callerIgnores: 'a caller ignores its error, and would ignore its exceptions too; handle the error there',
  partial: 'a caller may read a result beside an error; begin that callback with `if (err) return …`',
  count:
    'a caller may count its results, which vary or are not known; call back with the same number everywhere',
  falsyError: 'a caller may tell a `null` error from an `undefined` one; test it with `if (err)`',
  types: 'its types would not follow; annotate its parameters, and convert what it calls first',
  adapters: 'it would be more adapter than code; convert what it calls first',
  script: 'its file is no module, and cannot load the adapters; make it one',
  takenBack:
    'the command of --verify fails with it, or a function that it awaits, converted; convert it by hand',
  ours: 'migrate has failed on this file, which is a fault of ours; please report it',
} as const;

export type Reason = keyof typeof REASONS;

export class Refusal {
  /** `cause` is the code to change: a callee, a caller, or a part of the function. */
  constructor(
    readonly reason: Reason,
    readonly cause?: t.Node,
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
