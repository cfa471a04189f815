// Whether a call can be awaited as it is written. If in doubt it goes through an adapter, which is always right.
import * as t from '@babel/types';
import { append } from '../../maps.js';
import { memberNameOf } from '../evidence/demands.js';
import type { Evidence } from '../evidence/index.js';
import type { Call } from '../lower/nodes.js';
import { startOf } from '../read/position.js';
import { sourceOf } from '../read/source.js';
import { around, bindingOf, functionAround, lastName, parentOf } from '../read/syntax.js';
import { holderOf } from '../read/wrappers.js';
import type { Wrapper } from './decision.js';

/** What a function offers to those who await it. */
export interface Awaitable {
  options: Wrapper['options'];
  /** How many arguments it takes before its callback. */
  length: number;
}

/** `object` is that of the method, where the callee reads it from a view. */
type Reaching = Omit<Call, 'kind' | 'node'> & { object?: t.Node | undefined };

const isMethod = (fn: t.Function): boolean => {
  const parent = holderOf(fn);
  const holder = t.isAssignmentExpression(parent)
    ? parent.left
    : t.isObjectProperty(parent) || t.isObjectMethod(fn)
      ? parentOf(t.isObjectMethod(fn) ? parent : parentOf(parent))
      : undefined;
  return (
    t.isClassMethod(fn) ||
    (!!holder && /^[\w$.]*\bprototype\b/.test(sourceOf(fn).text.slice(startOf(holder), startOf(holder) + 80)))
  );
};

/** A method in `extend(Kid.prototype, { … })` or `Base.extend({ … })`. */
function isInExtension(fn: t.Function): boolean {
  const object = memberNameOf(fn) && around(fn, t.isObjectExpression);
  return !!object && functionAround(object) === functionAround(fn) && t.isCallExpression(parentOf(object));
}

export class DirectCalls {
  private readonly methods = new Map<string | undefined, t.Function[]>();
  private readonly known = new Map<Reaching, t.Function[] | undefined>();

  /** `seesEveryCaller` is the user's word that every caller is inside the project. */
  constructor(
    private readonly evidence: Evidence,
    private readonly seesEveryCaller = false,
  ) {
    for (const { source } of evidence.project.files.values())
      for (const fn of source.functions)
        if (isMethod(fn) || isInExtension(fn)) append(this.methods, memberNameOf(fn), fn);
  }

  /** The methods of that name in classes that extend another, and the method itself. */
  namesakesOf(method: t.ClassMethod): t.Function[] {
    const mayOverride = (fn: t.Function): boolean => !!around(fn, t.isClass)?.superClass;
    const all = this.methods.get(lastName(method)) ?? [];
    return mayOverride(method) ? all : all.filter((fn) => fn === method || mayOverride(fn));
  }

  /** The functions that a call may reach, if all of them are in sight. */
  targetsOf(call: Reaching): t.Function[] | undefined {
    if (!this.known.has(call)) this.known.set(call, this.find(call));
    return this.known.get(call);
  }

  private find({ callee, args, isErrorless, self, object: viewed }: Reaching): t.Function[] | undefined {
    const { calls, project } = this.evidence;
    const { functions, isOpen } = calls.targetsOf(callee);
    const isSpread = args.some((arg) => arg.kind === 'source' && t.isSpreadElement(arg.node));
    if (isOpen || isErrorless || self || isSpread || (!this.seesEveryCaller && this.comesFromCaller(callee)))
      return undefined;
    const { pointsTo } = project;
    const isRewired = (node: t.Node): boolean =>
      t.isMemberExpression(node) ? isRewired(node.object) : pointsTo.rewired.has(lastName(node) ?? '');
    if (isRewired(viewed ?? callee) || functions.some((fn) => pointsTo.functions.get(fn)?.isMocked))
      return undefined;
    if (!t.isMemberExpression(callee)) return functions;
    const [name, object] = [lastName(callee) ?? '', viewed ?? callee.object];
    if (
      project.pointsTo.replaced.has(name) ||
      project.pointsTo.valuesOf(object).some(({ isPatched }) => isPatched)
    )
      return undefined;
    // Inheritance has many spellings, so `this.name` may be any method of that name.
    const isOnThis =
      t.isThisExpression(object) ||
      t.isSuper(object) ||
      /^(self|that|_this|me)$/.test(lastName(object) ?? '');
    return isOnThis && functions.some(isMethod)
      ? [...new Set([...functions, ...(this.methods.get(name) ?? [])])]
      : functions;
  }

  /** A caller that is out of sight may pass anything. A module that is one function gets its parts from the project. */
  private comesFromCaller(node: t.Node): boolean {
    if (t.isMemberExpression(node)) return this.comesFromCaller(node.object);
    const binding = bindingOf(node);
    if (binding?.kind !== 'param') return false;
    const owner = binding.scope.block as t.Function;
    return (
      !!binding.scope.parent.getFunctionParent() ||
      !!this.evidence.calls.callbackOf(owner) ||
      !!memberNameOf(owner)?.replace('exports', '')
    );
  }

  /** Whether a function takes the arguments of a call as data, and gives its results in the shape that the call expects. */
  fits({ args, isArrayed }: Reaching, { options, length }: Awaitable, isResultUsed: boolean): boolean {
    const last = args.at(-1);
    const endsInFunction = last?.kind === 'source' && this.evidence.data.mayBeFunction(last.node);
    const hasRoom = options.callbackAt
      ? args.length <= length
      : options.arity
        ? args.length === length
        : args.length <= length && !endsInFunction;
    return hasRoom && (!isResultUsed || isArrayed === !!options.multiArgs);
  }
}
