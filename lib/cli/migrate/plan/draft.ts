// The conversion of one function while it is being worked out, and where in it the work stands.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import type { Flow } from '../read/flows.js';
import type { File, Project } from '../read/project.js';
import { bindingOf, findInside, functionAround, hasOwnThis, parentOf, scopeOf } from '../read/syntax.js';
import { usesItsCall, usesOf, usesThis, type Inline } from '../read/syntax.js';
import type { Channel } from './answers.js';
import type { Call, Code, Statement, Variable } from './code.js';
import type { Evidence } from './evidence.js';
import { refuse } from './reasons.js';

export interface Knowledge {
  project: Project;
  evidence: Evidence;
  gives(channel: Channel): number;
  /** What the callers need as the project stands, before any of them is converted. */
  needs(channel: Channel): number;
}

/** What a successful answer to a callback becomes. */
export interface Exit {
  /** How many results are read. */
  wants: number;
  /** False if the result is given, but no caller in the project looks at it. */
  isRead?: boolean;
  /** The parameter that takes the first of them. */
  parameter?: t.Node | undefined;
  /** Whether it leaves the function, and so can be taken from anywhere in it. */
  leaves: boolean;
  /** `isTail` says that nothing would run after the statements anyway. */
  give(results: Code[], at: number, isTail: boolean): Statement[];
  await(promise: Code, at: number, isTail: boolean): Statement[];
}

export interface Place {
  draft: Draft;
  /** The callbacks that may be answered here. */
  exits: Map<Binding, Exit>;
  /** The exit that is reached by running to the end. */
  own: Exit;
  isTail: boolean;
  /** The function that the code ends up in. */
  host: t.Function;
  isInLoop: boolean;
  /** Statements hold calls, whose callbacks hold statements. This closes that circle. */
  lowerCall(place: Place, call: t.CallExpression): Statement[];
}

export class Draft {
  /** The callbacks and steps that become part of the function. */
  readonly absorbed: t.Function[] = [];
  /** Those of them whose variables move too. */
  readonly moved = new Set<t.Node>();
  readonly flows: Flow[] = [];
  readonly calls: Call[] = [];
  readonly variables = new Map<Binding | t.Node, Variable>();
  /** Error parameters, which are falsy wherever their code still runs. */
  readonly cleared = new Set<Binding>();
  /** The `var` declarations that must be fresh in each round of a loop. */
  readonly perRound: t.VariableDeclaration[] = [];
  /** Parameters that go, each of whose uses must have been translated. */
  readonly dropped = new Set<Binding>();
  readonly translated = new Set<t.Node>();
  /** Whether it awaits a function of async. */
  awaitsLibrary = false;

  /** A handler keeps its callback, and need not call it. */
  constructor(
    readonly knowledge: Knowledge,
    readonly file: File,
    readonly fn: t.Function,
    readonly isHandler: boolean,
  ) {}

  drop(parameter: t.Node | undefined): Binding | undefined {
    const binding = bindingOf(parameter);
    if (parameter && !binding?.constant) refuse(binding ? 'stored' : 'signature', parameter);
    if (binding) this.dropped.add(binding);
    return binding;
  }

  lift(binding: Binding, host: t.Function): Variable {
    const written = binding.constantViolations.flatMap(({ node }) =>
      findInside(node, (inner) => t.isIdentifier(inner) && bindingOf(inner) === binding && !isKey(inner)),
    );
    const uses = [binding.identifier, ...binding.referencePaths.map(({ node }) => node), ...written];
    const variable: Variable = {
      kind: 'variable',
      name: binding.identifier.name,
      binding,
      uses: [...new Set(uses)],
      host,
    };
    if (!this.variables.has(binding)) this.variables.set(binding, variable);
    return this.variables.get(binding)!;
  }

  /** A variable that the source does not have. */
  introduce(name: string, origin: t.Node, host: t.Function, uses: t.Node[] = []): Variable {
    this.variables.set(origin, { kind: 'variable', name, uses, host });
    return this.variables.get(origin)!;
  }

  /** Checks that the body of a callback can stand in an arrow function. */
  adopt(fn: Inline): void {
    if (
      fn.async ||
      fn.generator ||
      fn.params.some((each) => t.isRestElement(each) || t.isAssignmentPattern(each))
    )
      refuse('signature', fn);
    const isNamed = t.isFunctionExpression(fn) && usesOf(fn.id).length > 0;
    if (isNamed || usesItsCall(fn) || (hasOwnThis(fn) && usesThis(fn))) refuse('context', fn);
    if (t.isBlockStatement(fn.body) && fn.body.directives.length) refuse('context', fn);
    this.absorbed.push(fn);
  }

  /** Moves the body of a callback, with its variables, into the function around it. */
  absorb(fn: Inline, place: Place): void {
    this.adopt(fn);
    this.moved.add(fn);
    this.liftScope(fn, place);
  }

  liftScope(node: t.Node, { host, isInLoop }: Place): void {
    const scope = scopeOf(node);
    for (const binding of scope.block === node ? Object.values(scope.bindings) : []) {
      if (binding.kind === 'param' && binding.constantViolations.some((path) => path.isVariableDeclarator()))
        refuse('hoisting', binding.identifier);
      if (binding.kind === 'param' || binding.kind === 'local') continue;
      this.lift(binding, host);
      if (isInLoop && binding.kind === 'var') this.makePerRound(binding);
    }
  }

  /** A `var` in a loop would keep its value between rounds, and be shared by their closures. */
  private makePerRound({ path, referencePaths, constantViolations, scope }: Binding): void {
    const declaration = path.parent as t.VariableDeclaration;
    const holder = parentOf(declaration)!;
    const { start, end } = t.isFor(holder) || t.isBlockStatement(holder) ? holder : declaration;
    const isInside = [...referencePaths, ...constantViolations].every(
      (use) => use.node.start! >= path.node.end! && use.node.start! > start! && use.node.end! <= end!,
    );
    const isShared =
      t.isFor(holder) && referencePaths.some(({ node }) => functionAround(node) !== scope.block);
    if (!isInside || isShared || constantViolations.some((each) => each.isVariableDeclarator()))
      refuse('hoisting', declaration);
    this.perRound.push(declaration);
  }
}

/** Whether an identifier names a property, and no variable. */
export function isKey(node: t.Node): boolean {
  const parent = parentOf(node);
  if (t.isMemberExpression(parent) || t.isOptionalMemberExpression(parent))
    return parent.property === node && !parent.computed;
  return (
    (t.isProperty(parent) || t.isMethod(parent)) &&
    parent.key === node &&
    !('computed' in parent && parent.computed)
  );
}
