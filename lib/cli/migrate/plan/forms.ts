// The outside of a function: which adapter keeps it, and whether one can be put around it where it stands.
import * as t from '@babel/types';
import { cached } from '../../maps.js';
import type { Calls } from '../evidence/calls.js';
import type { Evidence } from '../evidence/index.js';
import { parameterOf } from '../read/callback.js';
import { isTypeScript, sourceOf, type Source } from '../read/source.js';
import {
  bindingOf,
  callEndingIn,
  contains,
  findInside,
  functionAround,
  isGlobal,
  lastName,
  parentOf,
  usesItsCall,
  variableOf,
} from '../read/syntax.js';
import { hasEffects } from '../read/truth.js';
import { fixedPositionOf } from '../read/wrappers.js';
import type { Candidate, Wrapper } from './decision.js';
import { blockOf, canBeConstant } from './hoisting.js';

const modules = new WeakMap<Source, boolean>();

/** A script for browsers cannot load the adapters. Nor can one that asks whether it is a module. */
export function isModule(source: Source): boolean {
  return cached(modules, source, () => {
    const { path, program, scope, text } = source;
    const isDeclared = /\.([cm]js|[cm]?tsx?)$/.test(path) || program.sourceType === 'module';
    const usesNode = ['require', 'module', 'exports'].some((name) => scope.hasGlobal(name));
    const mayBeScript =
      /typeof (module|exports|require|define)\b/.test(text) ||
      source.calls.some(({ callee }) => isGlobal(callee, /^define$/));
    return isDeclared || (usesNode && !mayBeScript);
  });
}

/** Whether an initializer may get at a method before that has its adapter. */
function usesItselfEarly({ id, body }: t.Class): boolean {
  const isItself = (node: t.Node): boolean =>
    t.isThisExpression(node) || (!!id && t.isIdentifier(node, { name: id.name }));
  const runsEarly = (member: t.Node): boolean =>
    t.isStaticBlock(member) || (t.isProperty(member) && 'static' in member && member.static);
  return body.body.some((member) => runsEarly(member) && findInside(member, isItself).length);
}

/** How the statement after a class can name it, and the statement that defines it. */
export function classNameOf(owner: t.Node): { name: string; statement: t.Node } | undefined {
  const parent = parentOf(owner);
  if (t.isClassDeclaration(owner))
    return owner.id
      ? { name: owner.id.name, statement: t.isExportDeclaration(parent) ? parent : owner }
      : undefined;
  const statement = parentOf(parent);
  const isAlone =
    t.isExpressionStatement(statement) ||
    (t.isVariableDeclaration(statement) && statement.declarations.length === 1);
  const target = t.isAssignmentExpression(parent)
    ? parent.left
    : t.isVariableDeclarator(parent)
      ? parent.id
      : undefined;
  return isAlone && target && t.isBlock(parentOf(statement)) && !hasEffects(target)
    ? { name: sourceOf(owner).slice(target), statement }
    : undefined;
}

/** Whether an adapter can go around a function, so that all who call it get the adapter. */
export function canBeWrapped(fn: t.Function, isInsideConverted: boolean): boolean {
  const isTyped = isTypeScript(sourceOf(fn).path);
  if (t.isFunctionDeclaration(fn)) {
    if (canBeConstant(fn)) return true;
    return !!variableOf(fn)?.constant && !!blockOf(fn) && !isTyped && !isInsideConverted;
  }
  if (t.isFunctionExpression(fn))
    return !fn.id || bindingOf(fn.id)?.kind !== 'local' || !bindingOf(fn.id)?.referenced;
  if (!t.isClassMethod(fn) && !t.isClassPrivateMethod(fn)) return true;
  const owner = parentOf(parentOf(fn));
  if (fn.decorators?.length || !t.isIdentifier(fn.key) || fn.computed) return false;
  if (usesItselfEarly(owner as t.Class)) return false;
  const hasOverloads = (owner as t.Class).body.body.some(
    (each) => t.isTSDeclareMethod(each) && lastName(each.key) === lastName(fn),
  );
  return !hasOverloads && !!classNameOf(owner) && !isInsideConverted;
}

/** Whether it hands on its options and its callback together, so that a caller may leave the options out. */
function passesOptionsOn(fn: t.Function, calls: Calls): boolean {
  const options = parameterOf(fn.params.at(-2));
  return !!calls.callbackOf(fn)?.uses.some((use) => {
    const call = callEndingIn(use);
    if (!options || !call || bindingOf(call.arguments.at(-2)) !== options) return false;
    const { functions, isOpen } = calls.targetsOf(call.callee);
    return (
      (isOpen && /^opt(ion)?s$/.test(options.identifier.name)) ||
      functions.some((each) => calls.callbackOf(each)?.shift)
    );
  });
}

/** Whether a function as its last argument may be data, or more arguments may follow its callback. */
function needsPosition(fn: t.Function, { calls, data, project: { pointsTo } }: Evidence): boolean {
  if (calls.callbackOf(fn)?.shift) return false;
  const last = parameterOf(fn.params.at(-2));
  const holdsFunction =
    !!last &&
    (data.mayBeFunction(last.identifier) ||
      [...pointsTo.functionOf(fn).fn.parameters[fn.params.length - 2].values].some((value) => value.fn));
  const getsMore = pointsTo.callers
    .get(fn)
    ?.some(
      ({ args, step }) =>
        args.length > fn.params.length ||
        (!!step && step.flow.major < 2 && /^(auto|retry)$/.test(step.flow.family)),
    );
  return !!getsMore || (!passesOptionsOn(fn, calls) && (holdsFunction || calls.isHandedOn(fn)));
}

/** Whether a call without a callback works, and loses its error. */
function dropsErrors(fn: t.Function, { outcomes, demands }: Evidence): boolean {
  const { marks } = outcomes.of(fn);
  return !!marks.dropsErrors || (!marks.rejects && !!demands.of(fn).marks.omitsCallback);
}

function optionsOf(fn: t.Function, evidence: Evidence, count: number): Wrapper['options'] {
  const earlier = evidence.project.pointsTo.wrappers.get(fn);
  return {
    ...(((earlier && fixedPositionOf(earlier)) ?? needsPosition(fn, evidence)) && {
      callbackAt: String(fn.params.length - 1),
    }),
    ...(count > 1 && { multiArgs: 'true' }),
  };
}

export function nodeifying({ draft: { fn, evidence }, results }: Candidate): Wrapper {
  const options = optionsOf(fn, evidence, results.count);
  const drops = dropsErrors(fn, evidence);
  if (!results.count)
    return {
      name: 'nodeifyVoid',
      options:
        !drops && evidence.outcomes.of(fn).marks.rejects
          ? { ...options, optionalCallback: 'false' }
          : options,
    };
  return {
    name: 'nodeify',
    options: {
      ...options,
      ...(results.isOptional && { optionalResult: 'true' }),
      ...(drops && { optionalCallback: 'true' }),
    },
  };
}

/** The adapter for a function that stays as it is, unless it does something else when it has no callback. */
export function awaitifying(fn: t.Function, evidence: Evidence): Wrapper | undefined {
  const callback = evidence.calls.callbackOf(fn);
  if (
    !callback ||
    callback.oddUse ||
    fn.async ||
    t.isMethod(fn) ||
    usesItsCall(fn) ||
    evidence.calls.stepOf(fn)
  )
    return undefined;
  const { marks } = evidence.outcomes.of(fn);
  const isRecursive = variableOf(fn)?.referencePaths.some(
    ({ node }) => contains(fn, node) && t.isFunctionDeclaration(fn),
  );
  const isHoisted = t.isFunctionDeclaration(fn) && !canBeConstant(fn);
  if (
    marks.errorless ||
    sourceOf(fn).mayBeCalledEarly ||
    marks.rejects ||
    isRecursive ||
    isHoisted ||
    !canBeWrapped(fn, true) ||
    isTypeScript(sourceOf(fn).path)
  )
    return undefined;
  if (!isModule(sourceOf(fn)) || evidence.demands.of(fn).marks.omitsCallback) return undefined;
  const options = optionsOf(fn, evidence, evidence.resultsOf(fn).count);
  return {
    name: 'awaitify',
    options: dropsErrors(fn, evidence) ? { ...options, optionalCallback: 'true' } : options,
  };
}

/** The name that a function has at run time. */
export function runtimeNameOf(fn: t.Function): string | undefined {
  const parent = parentOf(fn);
  if ('id' in fn && fn.id) return fn.id.name;
  if (t.isMethod(fn) || t.isProperty(parent)) return lastName(t.isMethod(fn) ? fn : parent);
  const target = t.isVariableDeclarator(parent)
    ? parent.id
    : t.isAssignmentExpression(parent)
      ? parent.left
      : undefined;
  return t.isIdentifier(target) ? target.name : undefined;
}

export function isInside(fn: t.Function, test: (outer: t.Function) => boolean): boolean {
  const outer = functionAround(fn);
  return !!outer && (test(outer) || isInside(outer, test));
}
