// Which parameters are callbacks. One is, because it is called or handed on as one.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import type { Project } from '../read/project.js';
import { append, bindingOf, callEndingIn, callOf, isGlobal, isInline, lastName } from '../read/syntax.js';
import { guardOf } from './guards.js';

export const TIMERS = /^(setTimeout|setImmediate|nextTick|defer|delay)$/;
/** The methods of arrays, emitters and promises, whose functions are no error-first callbacks. */
const OTHER_USES =
  /^(on|once|emit|(add|prepend|remove)(Event|Once)?Listener|subscribe|watch(File)?|setInterval|forEach|each|then|catch|push|unshift|call|apply|bind|pipe|log)$/;

export const lastParameterOf = (fn: t.Function): Binding | undefined => bindingOf(fn.params.at(-1));

/** The `done` of a test or a hook. */
export function isTest(fn: t.Function): boolean {
  const callee = callEndingIn(fn)?.callee;
  const name = t.isMemberExpression(callee) && lastName(callee) === 'only' ? callee.object : callee;
  return fn.params.length === 1 && isGlobal(name, /^(it|test|specify|(before|after)(Each|All)?)$/);
}

/** Tells calls of one function outside the project from those of others. */
function shapeOf({ callee, arguments: args }: t.CallExpression): string {
  const owner = t.isMemberExpression(callee) ? callee.object : undefined;
  return `${lastName(t.isCallExpression(owner) ? owner.callee : owner)}.${lastName(callee)}/${args.length}`;
}

export class Evidence {
  private readonly proven = new Set<Binding | string>();
  /** What follows from each proof. */
  private readonly consequences = new Map<Binding | string, (Binding | string)[]>();

  constructor(private readonly project: Project) {
    const seeds: (Binding | string)[] = [];
    for (const { steps, family } of project.flows.values()) {
      // The last parameter of a waterfall's last step may be a result.
      const sure = family === 'waterfall' && steps.length > 1 ? steps.slice(0, -1) : steps;
      for (const { inline } of sure) {
        const callback = inline && lastParameterOf(inline);
        if (callback) seeds.push(callback);
      }
    }
    for (const { functions, calls } of project.files.keys()) {
      for (const fn of functions) {
        const callback = lastParameterOf(fn);
        if (callback && (isTest(fn) || this.isUsedAsCallback(callback))) seeds.push(callback);
      }
      for (const call of calls) {
        const last = call.arguments.at(-1);
        if (isInline(last) && guardOf(last)) seeds.push(shapeOf(call));
      }
    }
    for (const seed of seeds) {
      if (this.proven.has(seed)) continue;
      this.proven.add(seed);
      for (const next of this.consequences.get(seed) ?? []) seeds.push(next);
    }
  }

  isCallback = (binding: Binding | undefined): boolean => !!binding && this.proven.has(binding);

  /** Whether a call gives its last argument to something that calls it many times, later, or without an error. */
  hasOtherUse(call: t.Node, callee: t.Node): boolean {
    const name = lastName(callee) ?? '';
    const isForeign = this.project.trace.valuesOf(callee).some((value) => !value.fn);
    const isOfQueue = /^(push|unshift)$/.test(name) && t.isCallExpression(call) && call.arguments.length > 1;
    return isForeign && !isOfQueue && (OTHER_USES.test(name) || TIMERS.test(name));
  }

  private isUsedAsCallback(callback: Binding): boolean {
    let isUsed = false;
    for (const { node } of callback.referencePaths) {
      const call = callEndingIn(node);
      isUsed ||= !!callOf(node) || (!!call && this.project.flows.get(call)?.final === node);
      if (!call || t.isCallExpression(call.callee) || this.hasOtherUse(call, call.callee)) continue;
      append(this.consequences, callback, shapeOf(call));
      for (const { fn, nodeifiedResults } of this.project.trace.valuesOf(call.callee)) {
        isUsed ||= nodeifiedResults !== undefined;
        const proof = fn
          ? fn.node.params.length === call.arguments.length && lastParameterOf(fn.node)
          : shapeOf(call);
        if (proof) append(this.consequences, proof, callback);
      }
    }
    return isUsed;
  }
}
