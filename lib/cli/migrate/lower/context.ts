// Where in a function lowering is: which callbacks are in reach, and what is known there.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import type { Evidence } from '../evidence/index.js';
import type { Callback } from '../read/callback.js';
import type { Flow } from '../read/flows.js';
import { startOf } from '../read/position.js';
import type { File } from '../read/project.js';
import { bindingOf, hasOwnThis, mentions, statementsOf, usesItsCall, usesThis } from '../read/syntax.js';
import { NO_FACTS, type Facts } from '../read/truth.js';
import { Refusal, refuse, type Risk } from '../reasons.js';
import {
  declared,
  single,
  UNDEFINED,
  type Expression,
  type Label,
  type Statement,
  type Variable,
} from './nodes.js';
import { Variables } from './variables.js';

/** One function on its way to `await`. */
export class Draft {
  readonly variables = new Variables();
  readonly flows: Flow[] = [];
  readonly risks: Refusal[] = [];
  /** The declarations whose content has been written where it is used, or that served only the callback. */
  readonly dropped = new Set<t.Node>();
  readonly guards = new Set<t.Node>();
  /** For each flow, the declarations of the arguments that its steps were given before it began. */
  readonly held = new Map<Flow, Statement[]>();
  /** What is replaced: the function, or for a caller without a callback of its own, one statement. */
  root: t.Node;
  /** For such a caller, whether a call is one to await. */
  isWorthAwaiting: ((call: t.CallExpression) => boolean) | undefined;
  /** Whether it waited for anything, and whether it did more after that than to call back. */
  waits = false;
  continues = false;

  constructor(
    readonly fn: t.Function,
    readonly file: File,
    readonly evidence: Evidence,
    /** Whether a path may end without a call of the callback. */
    readonly isHandler: boolean,
    /** The three parts of the rule, which call each other. */
    readonly rule: Rule,
  ) {
    this.root = fn;
  }

  risk(risk: Risk, context: t.Node | undefined | false): void {
    if (context) this.risks.push(new Refusal(risk, context));
  }

  adopt({ defaults, guards, oddUse }: Callback): void {
    if (oddUse) refuse('stored', oddUse);
    for (const node of defaults) this.dropped.add(node);
    for (const node of guards) this.guards.add(node);
  }
}

export interface Rule {
  /** Lowers statements. If `isTail`, nothing of their function runs after them. */
  statements(list: t.Node[], context: Context, isTail: boolean): Statement[];
  /** Lowers a call without its callback, whose outcome goes to `exit`. */
  work(work: Work, exit: Exit, context: Context): Statement[];
}

/** A call or a step, less its callback. */
export interface Work {
  node: t.Node;
  callee: t.Node;
  self?: t.Node | undefined;
  args: Expression[];
}

/** What a call of a callback stands for. A failure is always a `throw`. */
export interface Exit {
  /** How many results it takes. */
  count: number;
  /** Whether any other number would shift the next step's callback. */
  isExact?: boolean;
  /** Whether its callback has no error argument. */
  isErrorless?: boolean;
  /** Whether it ends the function that is being converted. */
  isFinal?: boolean;
  /** The variables that it fills, if it goes on in the same function. */
  variables?: Variable[];
  succeed(values: Expression[], at: number): Statement[];
  /** The `tryDepth` and the `host` of the place where it was made. */
  tryDepth: number;
  host: t.Node;
}

export interface Context {
  draft: Draft;
  exits: ReadonlyMap<Binding | undefined, Exit>;
  /** Local functions that end in a callback, and so are written out where they are used. */
  helpers: ReadonlyMap<Binding | undefined, t.Node>;
  facts: Facts;
  /** How many `try` statements around it would take a `throw`. */
  tryDepth: number;
  /** The function whose `return` ends the statements here. */
  host: t.Node;
  /** Whether the host runs beside others of its kind. */
  isSideBySide: boolean;
  isInLoop: boolean;
}

/** Whether a node uses a callback that is in reach. */
export function usesCallback(node: t.Node, { exits, helpers }: Context): boolean {
  for (const bindings of [exits.keys(), helpers.keys()])
    for (const binding of bindings) if (mentions(node, binding)) return true;
  return false;
}

export const contextAtStart = (draft: Draft): Context => ({
  draft,
  exits: new Map(),
  helpers: new Map(),
  facts: NO_FACTS,
  tryDepth: 0,
  host: draft.fn,
  isSideBySide: false,
  isInLoop: false,
});

export function withExit(context: Context, { bindings }: Callback, exit: Exit): Context {
  return {
    ...context,
    exits: new Map([...context.exits, ...bindings.map((binding) => [binding, exit] as const)]),
  };
}

/** The statements of a callback or a step, which move into the function around it. `self` is what `bind` gave it. */
export function movedBody(fn: t.Function, self: t.Node | undefined, { draft }: Context): t.Statement[] {
  const isRecursive =
    t.isFunctionExpression(fn) && fn.id && bindingOf(fn.id)?.kind === 'local' && bindingOf(fn.id)?.referenced;
  const hasOtherThis = hasOwnThis(fn) && usesThis(fn) && !t.isThisExpression(self);
  const hasDirectives = t.isBlockStatement(fn.body) && fn.body.directives.length > 0;
  const isUnusual = fn.async || fn.generator || !fn.params.every((each) => t.isIdentifier(each));
  if (isRecursive || hasOtherThis || hasDirectives || isUnusual || usesItsCall(fn)) refuse('scope', fn);
  draft.variables.moved.add(fn);
  return statementsOf(fn.body);
}

export const variablesOf = (parameters: t.Node[], { draft }: Context): Variable[] =>
  parameters.map((parameter) => draft.variables.of(bindingOf(parameter) ?? refuse('scope', parameter)));

/** Lowers something whose results go into `variables`, after which the function goes on. */
export function into(
  variables: Variable[],
  at: number,
  context: Context,
  lower: (exit: Exit) => Statement[],
): Statement {
  const label: Label = { at };
  const succeed: Exit['succeed'] = (values, here) => [
    ...values.map((value, index): Statement =>
      variables[index]
        ? { kind: 'assign', at: here, pattern: single(variables[index]), value }
        : { kind: 'expression', at: here, value },
    ),
    { kind: 'break', at: here, label },
  ];
  return {
    kind: 'block',
    at,
    label,
    body: lower({
      count: variables.length,
      variables,
      succeed,
      tryDepth: context.tryDepth,
      host: context.host,
    }),
  };
}

/** Declares parameters with the values that their function was called with. */
export function bound(parameters: Variable[], values: Expression[], at: number): Statement[] {
  return parameters.flatMap((variable, index): Statement[] => {
    if (variable === values[index]) return [];
    return values[index] && values[index] !== UNDEFINED
      ? [{ kind: 'declare', at, pattern: single(variable), value: values[index] }]
      : declared([variable], at);
  });
}

/** Checks that a `throw` here would reach the callback of `exit`, and no other. */
export function checkFailure(exit: Exit, node: t.Node, context: Context): void {
  if (exit.tryDepth < context.tryDepth) refuse('paths', node);
  context.draft.risk('once', exit.host !== context.host && context.isSideBySide && node);
}

export function succeed(exit: Exit, values: Expression[], node: t.Node, context: Context): Statement[] {
  if (exit.host !== context.host) refuse('paths', node);
  return exit.succeed(values, startOf(node));
}

/** The local function that a name stands for. Its declaration goes, for it is about to be written out. */
export function helperAt(node: t.Node, { helpers, draft }: Context): t.Function | undefined {
  const binding = bindingOf(node);
  const helper = helpers.get(binding);
  if (!binding || !t.isFunction(helper)) return undefined;
  draft.dropped.add(binding.path.node);
  return helper;
}
