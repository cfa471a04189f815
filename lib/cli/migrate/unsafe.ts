/** Why a rewrite could change behaviour, and what the user can do about it. */
export const REASONS = {
  optedOut: 'a comment opts it out',
  codeAfter: 'code after the call may count on the same tick; move that code into the final callback',
  callerAfter:
    'a caller goes on after the call, and may count on the same tick; move that code into its callback',
  synchronous: 'it ends in the tick of its call, and another file may count on that; write it as plain code',
  failsAtOnce:
    'a step may fail before the next is started, which an async step cannot; check its input beforehand',
  noCallback: 'it has no final callback, so nobody waits for it; await it if its errors matter',
  noOwner: 'its final callback reports to no callback of a function around it; await the call by hand',
  truthTest: 'the truth tests of async 0.x and 1 have no error argument; move it to async 3 first',
  spread: 'its arguments are spread or incomplete; write them out',
  twice: 'a callback may be called twice, or code runs after it; put `return` before each call',
  skipped: 'a callback is not called on every path; call it, or throw, on each',
  stored: 'a callback is optional, stored or used in a loop or closure; call it once at the end of each path',
  partial:
    'results may be read beside an error, and a rejection has none; begin the callback with `if (err) return …`',
  several:
    'there may be several results, and a promise has one; hand on one value from a callback of your own',
  thenable: 'a result is a promise, which `await` would unwrap; put it into an object',
  falsyError: 'a callback may tell a `null` error from an `undefined` one; test it with `if (err)`',
  cancels: '`callback(false)` cancels the flow, which has no form with await; use a signal',
  throws: 'a `throw` or `try` here would meet other errors than now; hand the error to the callback',
  context: 'a callback uses its own `this`, `arguments` or name; put what it needs into variables',
  signature: 'a callback is async, a generator, or has unusual or redeclared parameters; give it plain ones',
  hoisting: 'a `var` would be shared between rounds; declare it with `let`',
  notErrorFirst: 'a nested callback does not take an error first; wrap that call in a promise',
  earlyExit: 'a step ends early inside a nested block; give it one exit',
  returnsValue: 'the function also returns a value; return nothing, or only call back',
  noGain: 'its steps and its callback are declared elsewhere; make those async first',
  takenBack: 'the command of --verify fails with it rewritten; rewrite it by hand',
} as const;

export type Reason = keyof typeof REASONS;

/** Of the reasons for which the rewrites of a site failed, the one that tells most. */
export const explain = (reasons: Reason[]): string =>
  REASONS[reasons.find((each) => each !== 'noOwner' && each !== 'noGain') ?? reasons[0]];

export class Unsafe {
  constructor(readonly reason: Reason) {}
}

export function refuse(reason: Reason): never {
  throw new Unsafe(reason);
}
