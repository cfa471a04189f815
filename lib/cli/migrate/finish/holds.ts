// What keeps a wrapper on its function.
import * as t from '@babel/types';
import { basename, dirname, extname } from 'node:path';
import { append } from '../../maps.js';
import { memberNameOf } from '../evidence/demands.js';
import { Evidence } from '../evidence/index.js';
import { isOptedIn, isOptedOut } from '../read/directives.js';
import { isLoop, isTruthTest, unbound, type Step } from '../read/flows.js';
import { isFromOutside } from '../read/library.js';
import type { Invocation } from '../read/points-to.js';
import { sourceOf } from '../read/source.js';
import { bare, callOf, lastName, usesOf } from '../read/syntax.js';
import { NO_FACTS, truthOf } from '../read/truth.js';
import { Escape, type Origin } from '../read/values.js';
import { fixedPositionOf, isAwaited, titleOf, type Wrapping } from '../read/wrappers.js';
import { Seen } from './seen.js';

export const HOLDS = {
  kept: 'it is in a file that --keep names',
  published: 'other packages can load it; mark the package as private if none does',
  callback: 'a call passes it a callback, or may; await that call',
  step: 'async calls it as a step; convert that flow',
  handed: 'it is handed to code outside the project, which may pass a callback',
  seen: 'a run has shown that it gets a callback',
  unawaited: 'its error is dropped while nobody awaits it; await the call where it is made',
  escaped: 'its object is handed to code outside the project; show by a run that it gets no callback',
  namesake: 'a call that could not be followed may pass it a callback; await that call',
  unread: 'a file that is not analysed has its name; await it there',
  uncalled: 'nothing in the project calls it; use --unsafe if nothing passes it a callback',
} as const;

/** Reading cannot settle these. A run can, and `--unsafe` accepts them for a function that never ran. */
const DOUBTS = /^(escaped|namesake|uncalled)$/;

export interface Hold {
  reason: keyof typeof HOLDS;
  /** A node, or a file that is not analysed. */
  cause?: t.Node | string | undefined;
}

export interface Knowledge {
  isUnsafe: boolean;
  isKept(path: string): boolean;
  seen: Seen;
  /** The words of the code that is not analysed, each with a file. */
  outsiders: Map<string, string>;
}

/** Whether the error of a call without a callback is dropped. */
export const isQuiet = ({ name, call, options }: Wrapping): boolean =>
  !!options.optionalCallback ||
  (name === 'nodeifyVoid' &&
    !/optionalCallback/.test(sourceOf(call).slice(call.arguments[1] ?? call.callee)));

export class Holds {
  /** The calls that could not be followed, and the members of modules that were not found, by name. */
  private readonly strays = new Map<string, Invocation[]>();
  private readonly escapedStrays = new Map<string, t.Node | undefined>();
  private readonly names = new Map<t.Function, string[]>();

  constructor(
    private readonly evidence: Evidence,
    private readonly knowledge: Knowledge,
  ) {
    const { calls, project } = evidence;
    const { pointsTo } = project;
    const nameIn = ({ module, member }: Origin): string =>
      member && member !== 'default' ? member : basename(module, extname(module));
    for (const invocation of pointsTo.invocations.values()) {
      const { callee } = invocation;
      const values = pointsTo.valuesOf(callee);
      if (!values.some(({ isOpaque }) => isOpaque)) continue;
      const unresolved = values.flatMap(({ origin }) => (origin?.isUnresolved ? [nameIn(origin)] : []));
      const origins = pointsTo.originOf(callee) || isFromOutside(callee) ? [] : calls.originsOf(callee);
      const members = origins.filter((origin) => !t.isIdentifier(origin)).map(lastName);
      for (const name of new Set([...unresolved, ...members]))
        if (name) append(this.strays, name, invocation);
    }
    for (const { origin, exposure, exposedAt } of pointsTo.foreign.values())
      if (origin?.isUnresolved && origin.member && exposure & (Escape.Handed | Escape.Step))
        this.escapedStrays.set(origin.member, [...(exposedAt?.values() ?? [])][0]);
    for (const { members } of pointsTo.objects)
      for (const [name, { values }] of members)
        for (const { fn } of values)
          if (fn && pointsTo.wrappers.has(fn.node)) append(this.names, fn.node, name);
  }

  /** Every name under which code out of sight may call a function. A whole module has the name of its file. */
  private namesOf(fn: t.Function): string[] {
    const { path } = sourceOf(fn);
    const stem = basename(path, extname(path));
    const names = (this.names.get(fn) ?? []).map((name) =>
      /^(exports|default)$/.test(name) ? (stem === 'index' ? basename(dirname(path)) : stem) : name,
    );
    return [...new Set([...names, memberNameOf(fn) ?? []].flat())];
  }

  /** Whether the wrapper would take one of the arguments for a callback. */
  mayPassCallback(
    { node, args, step, isSpread, adaptation }: Invocation,
    fn: t.Function,
    wrapping: Wrapping,
  ): boolean {
    if (step) return !this.isFineAsStep(step, fn, wrapping);
    // An adapter gives no callback to an async function, unless that calls its last parameter.
    if (adaptation)
      return (
        !adaptation.options.multiArgs !== !wrapping.options.multiArgs ||
        (args.length < fn.params.length && usesOf(fn.params.at(-1)).some(callOf))
      );
    const position = fixedPositionOf(wrapping);
    const last = args.at(-1);
    if (isSpread) return !isAwaited(node);
    if (!last || (position !== undefined && args.length <= Number(position))) return false;
    // More arguments may follow a callback.
    if (args.length > Number(position ?? fn.params.length) + 1 && !isAwaited(node)) return true;
    const { calls, data, project } = this.evidence;
    const isFunction =
      !!calls.ownerOf(bare(last)) ||
      project.pointsTo.valuesOf(last).some((value) => value.fn) ||
      unbound(last).fn !== last;
    if (isFunction || isAwaited(node)) return isFunction;
    if (truthOf(last, NO_FACTS) !== undefined || t.isBinaryExpression(last)) return false;
    // Where the last parameter is optional, the callback may come in its place.
    const isOptional =
      t.isAssignmentPattern(fn.params.at(-1)) ||
      /arguments\.length|=== undefined/.test(sourceOf(fn).slice(fn));
    return (
      args.length > fn.params.length ||
      isOptional ||
      data.mayBeFunction(last) ||
      /^(cb|callback|next|done)$/.test(lastName(last) ?? '')
    );
  }

  /** An iteratee may be a plain async function, if async knows those and would hand on the same outcome. */
  private isFineAsStep({ node, flow, fixed, self }: Step, fn: t.Function, { options }: Wrapping): boolean {
    const isOurs =
      flow.from.literal.value.startsWith('async-classic') && !flow.from.literal.value.includes('/exact/');
    return (
      isOurs &&
      node === flow.holder &&
      !fixed.length &&
      !self &&
      !options.multiArgs &&
      !isLoop(flow) &&
      !isTruthTest(flow) &&
      fn.params.length === flow.stepArguments &&
      !this.evidence.outcomes.of(fn).marks.oddError
    );
  }

  /** `canRewrite` tells the calls with a callback that will be rewritten together with the wrapper. */
  of(fn: t.Function, wrapping: Wrapping, canRewrite: (invocation: Invocation) => boolean): Hold | undefined {
    const { isUnsafe, seen } = this.knowledge;
    const [certain] = [...this.all(fn, wrapping, canRewrite)].sort(
      (a, b) => Number(DOUBTS.test(a.reason)) - Number(DOUBTS.test(b.reason)),
    );
    if (!certain) return undefined;
    const isSettled = DOUBTS.test(certain.reason) && (seen.hasRun(fn) || isUnsafe || isOptedIn(fn));
    return isSettled ? undefined : certain;
  }

  /** The doubt that `--unsafe` has accepted, for review. */
  doubtOf(fn: t.Function, wrapping: Wrapping): Hold | undefined {
    return this.knowledge.seen.hasRun(fn)
      ? undefined
      : [...this.all(fn, wrapping, () => true)].find(({ reason }) => DOUBTS.test(reason));
  }

  private *all(
    fn: t.Function,
    wrapping: Wrapping,
    canRewrite: (invocation: Invocation) => boolean,
  ): Generator<Hold> {
    const { pointsTo } = this.evidence.project;
    const { isKept, seen, outsiders } = this.knowledge;
    const { exposure, exposedAt } = pointsTo.functionOf(fn);
    if (isKept(sourceOf(fn).path) || isOptedOut(fn)) yield { reason: 'kept' };
    if (exposure & Escape.Published) yield { reason: 'published' };
    const callers = pointsTo.callers.get(fn) ?? [];
    const isSure = (invocation: Invocation): boolean =>
      invocation.targets.values.has(pointsTo.functionOf(fn));
    const problemOf = (invocation: Invocation): Hold['reason'] | undefined => {
      const { node, step } = invocation;
      if (this.mayPassCallback(invocation, fn, wrapping)) return step ? 'step' : 'callback';
      return !step && isQuiet(wrapping) && !isAwaited(node) ? 'unawaited' : undefined;
    };
    for (const invocation of callers) {
      const reason = problemOf(invocation);
      if (reason && !(isSure(invocation) && canRewrite(invocation))) yield { reason, cause: invocation.node };
    }
    if (exposure & Escape.Step) yield { reason: 'step', cause: exposedAt?.get(Escape.Step) };
    if (exposure & Escape.Handed) yield { reason: 'handed', cause: exposedAt?.get(Escape.Handed) };
    if (pointsTo.rewired.has(titleOf(fn))) yield { reason: 'handed' };
    const caller = seen.callbackFrom(fn);
    // A call in a later tick of async has no frame of the program.
    if (caller) yield { reason: 'seen', cause: caller.startsWith('(unknown)') ? undefined : caller };
    const names = this.namesOf(fn);
    for (const name of names)
      if (outsiders.has(name))
        yield { reason: seen.hasRun(fn) ? 'namesake' : 'unread', cause: outsiders.get(name) };
    const possible = [
      ...(pointsTo.dispatches.get(fn) ?? []),
      ...names.flatMap((name) => this.strays.get(name) ?? []),
    ];
    const suspect = possible.find((invocation) => {
      const problem = problemOf(invocation);
      // By its name alone, a call without a callback is most likely that of an array or a map.
      return problem && (problem !== 'unawaited' || invocation.args.length === fn.params.length);
    });
    if (suspect) yield { reason: 'namesake', cause: suspect.node };
    for (const name of names)
      if (this.escapedStrays.has(name)) yield { reason: 'namesake', cause: this.escapedStrays.get(name) };
    if (exposure & Escape.Member) yield { reason: 'escaped', cause: exposedAt?.get(Escape.Member) };
    if (!callers.length && !possible.length) yield { reason: 'uncalled' };
  }
}
