// The ways in which a result goes on: out of the function, or into the variables of the next step.
import * as t from '@babel/types';
import { isTypeScript } from '../read/source.js';
import { bindingOf, statementsOf, usesOf, type Maybe } from '../read/syntax.js';
import { isNode, joined, leaving, simple, type Code, type Statement } from './code.js';
import type { Exit, Place } from './draft.js';
import { isSame } from './guards.js';
import { refuse } from './reasons.js';

function hasEffect(code: Code): boolean {
  if (!isNode(code) || t.isIdentifier(code) || t.isLiteral(code) || t.isFunction(code)) return false;
  if (t.isArrayExpression(code)) return code.elements.some((element) => element && hasEffect(element));
  return !t.isMemberExpression(code) || hasEffect(code.object);
}

/** What is left of results that nobody reads. */
function effectsOf(results: Code[], at: number): Statement[] {
  return results
    .filter(hasEffect)
    .map((result) =>
      simple(at, ...(t.isCallExpression(result as t.Node) ? [result] : ['void (', result, ')'])),
    );
}

/** Leaves the function, with a result if it has one. */
export function returning(hasResult: boolean): Exit {
  const end = (at: number, isTail: boolean): Statement[] => (isTail ? [] : [leaving(at, 'return')]);
  return {
    wants: Number(hasResult),
    leaves: true,
    give(results, at, isTail) {
      if (!hasResult || !results.length) return [...effectsOf(results, at), ...end(at, isTail)];
      return results.length > 1 ? refuse('several') : [leaving(at, 'return ', results[0])];
    },
    await: (promise, at, isTail) =>
      hasResult ? [leaving(at, 'return ', promise)] : [simple(at, 'await ', promise), ...end(at, isTail)],
  };
}

/** Calls the callback that a handler keeps. */
export function calling(callback: t.Identifier): Exit {
  return {
    wants: 0,
    leaves: true,
    give(results, at, isTail) {
      const call = [callback.name, '(', joined(results.length ? ['null', ...results] : []), ')'];
      return [isTail ? simple(at, call) : leaving(at, 'return ', call)];
    },
    await: () => refuse('skipped'),
  };
}

/** The `saved = result` with which a step begins, if that is all that it does with its parameter. */
function handoverOf(parameter: Maybe, [first]: t.Statement[]): t.Node | undefined {
  const step = t.isExpressionStatement(first) && first.expression;
  if (!step || !t.isAssignmentExpression(step, { operator: '=' }) || usesOf(parameter).length !== 1)
    return undefined;
  const { left, right } = step;
  const isFixed = t.isMemberExpression(left) && !left.computed && bindingOf(left.object)?.constant;
  return isSame(right, parameter) && (t.isIdentifier(left) || isFixed) ? left : undefined;
}

/** Goes on to the statements that follow, with the results in the parameters of a callback or a step. */
export class Receiving implements Exit {
  readonly leaves = false;
  readonly wants: number;
  readonly parameter: t.Node | undefined;
  /** What is left to do of the receiver's statements. */
  readonly rest: t.Statement[];
  private readonly handover: t.Node | undefined;
  private readonly assignments: { statement: Statement; index: number; value: Code }[] = [];

  constructor(
    private readonly place: Place,
    private readonly parameters: t.Node[] = [],
    statements: t.Statement[] = statementsOf(undefined),
  ) {
    this.wants = parameters.map((parameter) => this.isUsed(parameter)).lastIndexOf(true) + 1;
    this.parameter = parameters[0];
    this.handover = this.wants === 1 ? handoverOf(parameters[0], statements) : undefined;
    this.rest = statements.slice(Number(!!this.handover));
  }

  private isUsed(parameter: t.Node): boolean {
    const binding = bindingOf(parameter);
    return !binding || binding.referenced || !binding.constant;
  }

  private variablesOf(index: number) {
    const { draft, host } = this.place;
    return Object.values(t.getBindingIdentifiers(this.parameters[index])).map((id) =>
      draft.lift(bindingOf(id)!, host),
    );
  }

  private targetOf(index: number): Code {
    return (
      this.handover ??
      (t.isIdentifier(this.parameters[index]) ? this.variablesOf(index)[0] : this.parameters[index])
    );
  }

  private assign(index: number, value: Code, at: number): Statement {
    const statement = { ...simple(at, this.targetOf(index), ' = ', value), assigns: this.handover };
    this.assignments.push({ statement, index, value });
    return statement;
  }

  give(results: Code[], at: number): Statement[] {
    const count = Math.max(results.length, this.wants);
    return Array.from({ length: count }, (_, index) =>
      index < this.wants && this.isUsed(this.parameters[index])
        ? [this.assign(index, results[index] ?? 'undefined', at)]
        : effectsOf(results.slice(index, index + 1), at),
    ).flat();
  }

  await(promise: Code, at: number): Statement[] {
    if (this.wants > 1) refuse('several', this.parameters[1]);
    return [this.wants ? this.assign(0, ['await ', promise], at) : simple(at, 'await ', promise)];
  }

  /** Declares the variables that `statements` assign: in place if that happens once, and else before them all. */
  declared(statements: Statement[]): Statement[] {
    if (this.handover) return statements;
    let all = statements;
    for (let index = this.wants - 1; index >= 0; index--) {
      const parameter = this.parameters[index];
      if (!this.isUsed(parameter) || this.place.draft.dropped.has(bindingOf(parameter)!)) continue;
      const [only, ...others] = this.assignments.filter((each) => each.index === index);
      const declares = this.variablesOf(index);
      const type = t.isIdentifier(parameter) && !parameter.optional && parameter.typeAnnotation;
      const target = [
        this.targetOf(index),
        type && isTypeScript(this.place.draft.file.source.path) ? type : '',
      ];
      const isConstant = declares.every(({ binding }) => binding!.constant);
      if (!only || others.length || !all.includes(only.statement)) {
        if (!t.isIdentifier(parameter)) refuse('signature', parameter);
        all = [{ ...simple(all[0]?.at ?? parameter.start!, 'let ', target), declares }, ...all];
      } else if (isConstant && this.continues(parameter, only.value))
        all = all.filter((each) => each !== only.statement);
      else
        Object.assign(only.statement, {
          code: [isConstant ? 'const ' : 'let ', target, ' = ', only.value],
          declares,
        });
    }
    return all;
  }

  /** Whether a step hands on a constant under its own name, so that the one variable can serve both. */
  private continues(parameter: t.Node, value: Code): boolean {
    const given = isNode(value) ? bindingOf(value) : undefined;
    if (!given?.constant || !t.isIdentifier(parameter, { name: given.identifier.name })) return false;
    const { variables } = this.place.draft;
    // The parameter of an earlier step is declared in the same block, or in one around it.
    variables.get(bindingOf(parameter)!)!.sameAs = variables.get(given) ?? given;
    return true;
  }
}
