// The syntax that lowering builds and the tidy passes rewrite. It refers to the source wherever that stays as it is.
import type { Binding } from '@babel/traverse';
import type * as t from '@babel/types';
import type { Flow } from '../read/flows.js';
import type { Refusal } from '../reasons.js';

export interface Variable {
  kind: 'variable';
  name: string;
  binding?: Binding | undefined;
  /** Its annotation in TypeScript. */
  type?: t.Node | undefined;
  /** Expressions of the source that it replaces, such as `results.owner`. */
  replaces?: t.Node[] | undefined;
  /** Whether it holds a value as that was at one moment, and so must not give way to its expression. */
  isSnapshot?: boolean;
  /** The variable that a tidy pass has found it to be. */
  sameAs?: Variable;
}

/** A call that had a callback and is now awaited. How it reaches its callee is decided last. */
export interface Call {
  kind: 'call';
  /** The call or the step in the source. */
  node: t.Node;
  callee: t.Node;
  /** The `this` that `bind` gave it, unless that is the callee's own object. */
  self?: t.Node | undefined;
  args: Expression[];
  /** Whether its promise holds an array of the results. */
  isArrayed: boolean;
  isErrorless: boolean;
}

/** A call of async that returns a promise. Its `risks` count unless a tidy pass does without it. */
export interface LibraryCall {
  kind: 'library';
  flow: Flow;
  args: Expression[];
  risks: Refusal[];
}

export interface AsyncArrow {
  kind: 'arrow';
  parameters: Variable[];
  body: Statement[];
  /** Where it ends in the source. */
  end: number;
}

export interface Item {
  value: Expression;
  key?: t.Node | undefined;
  at?: number;
}

export type Expression =
  | Variable
  | Call
  | LibraryCall
  | AsyncArrow
  | { kind: 'source'; node: t.Node }
  | { kind: 'literal'; text: 'null' | 'undefined' }
  /** Whether the function was called without the argument at that position. */
  | { kind: 'isOmitted'; position: number }
  | { kind: 'await' | 'not' | 'isUndefined' | 'promiseAll'; value: Expression }
  | { kind: 'invoke'; callee: Expression; method?: string; args: Expression[] }
  /** A promise that a timer or another callback resolves. `resolve` stands between `before` and `args`. */
  | { kind: 'deferral'; callee: Expression | undefined; before?: Expression[]; args: Expression[] }
  | { kind: 'array' | 'object'; items: Item[] };

/** One variable, or several that take an array's items. */
export interface Pattern {
  variables: (Variable | undefined)[];
  isArray: boolean;
}

export interface Label {
  at: number;
}

/** `at` is the place in the source, for the comments and empty lines before it. */
export type Statement = { at: number } & (
  | { kind: 'kept'; node: t.Node; declarators?: t.VariableDeclarator[]; keyword?: 'let' | 'const' }
  | { kind: 'expression' | 'throw'; value: Expression }
  | { kind: 'return'; value?: Expression | undefined }
  | { kind: 'declare'; pattern: Pattern; value?: Expression }
  | { kind: 'assign'; pattern: Pattern; value: Expression }
  | { kind: 'if'; test: Expression; then: Statement[]; otherwise: Statement[]; isBare?: boolean }
  | {
      kind: 'try';
      body: Statement[];
      error?: Variable | undefined;
      handler?: Statement[] | undefined;
      finalizer?: Statement[] | undefined;
    }
  | { kind: 'block'; label?: Label; body: Statement[] }
  | { kind: 'break'; label?: Label }
  | { kind: 'continue' }
  /** A loop of the source with another body. */
  | { kind: 'loop'; node: t.Loop; body: Statement[] }
  | { kind: 'while' | 'doWhile'; test: Expression; body: Statement[] }
  | { kind: 'forOf'; variable: Variable; list: Expression; body: Statement[] }
  | {
      kind: 'switch';
      value: Expression;
      cases: { test: Expression | undefined; at: number; body: Statement[] }[];
    }
);

export type StatementOf<Kind> = Statement & { kind: Kind };

export const source = (node: t.Node): Expression => ({ kind: 'source', node });
export const awaited = (value: Expression): Expression => ({ kind: 'await', value });
export const fresh = (name: string): Variable => ({ kind: 'variable', name });
export const single = (variable: Variable): Pattern => ({ variables: [variable], isArray: false });
export const arrayOf = (values: Expression[]): Expression => ({
  kind: 'array',
  items: values.map((value) => ({ value })),
});
export const NULL: Expression = { kind: 'literal', text: 'null' };
export const UNDEFINED: Expression = { kind: 'literal', text: 'undefined' };

export const declared = (variables: Variable[], at: number): Statement[] =>
  variables.map((variable) => ({ kind: 'declare', at, pattern: single(variable) }));
