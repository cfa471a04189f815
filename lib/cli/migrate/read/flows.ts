// The calls of async that run steps and end in a final callback.
import * as t from '@babel/types';
import { ALIASES } from '../../../core/aliases.js';
import { signatureOf } from '../../../core/signatures.js';
import { majorOf } from '../../../register/releases.js';
import type { Library } from './library.js';
import { isInline, lastName, type Inline } from './syntax.js';

export interface Step {
  node: t.Node;
  flow: Flow;
  inline: Inline | undefined;
  /** The function of a step that is only named, or is made by `apply`, and the arguments that `apply` fixes. */
  callee: t.Node;
  fixed: t.Node[];
  /** The property that holds it. */
  property?: t.ObjectProperty | undefined;
}

export interface Flow {
  call: t.CallExpression;
  name: string;
  /** The name without `Series` or `Limit`. */
  family: string;
  major: number;
  /** How many arguments come before the final callback. */
  length: number;
  /** The argument that is the step, or holds the steps. */
  holder: t.Node | undefined;
  /** Empty unless they are all written in the call. */
  steps: Step[];
  /** How many arguments a step gets before its callback. In a waterfall, the first step. */
  stepArguments: number;
  final: t.Node | undefined;
}

export const TRUTH_TESTS = /^(filter|reject|detect|some|every)$/;
export const TASK_LISTS = /^(series|parallel|waterfall|auto)$/;
export const LOOPS = /^(whilst|until|doWhilst|doUntil)$/;

export const runsSideBySide = (name: string): boolean => signatureOf(name)!.way !== 'series';

/** These stay as they are wherever they stand. */
const PASSED_OVER = /^(race|tryEach|transform|autoInject|during|doDuring)$/;

function stepsOf(flow: Flow, library: Library): Step[] {
  const step = (node: t.Node, property?: t.ObjectProperty): Step => {
    const isApplied = t.isCallExpression(node) && library.functionAt(node.callee)?.name === 'apply';
    const [callee = node, ...fixed] = isApplied ? node.arguments : [];
    return { node, flow, inline: isInline(node) ? node : undefined, callee, fixed, property };
  };
  const { holder } = flow;
  if (!TASK_LISTS.test(flow.family)) return holder ? [step(holder)] : [];
  if (t.isArrayExpression(holder) && holder.elements.every((each) => t.isExpression(each)))
    return holder.elements.map((each) => step(each));
  const isPlain = (each: t.Node): each is t.ObjectProperty => t.isObjectProperty(each) && !!lastName(each);
  if (t.isObjectExpression(holder) && holder.properties.every(isPlain) && flow.name !== 'auto')
    return holder.properties.map((each) => step(each.value, each));
  return [];
}

export function flowAt(call: t.CallExpression, library: Library): Flow | undefined {
  const found = library.functionAt(call.callee);
  if (!found) return undefined;
  const aliases: Record<string, string> = ALIASES[2];
  const name = Object.hasOwn(aliases, found.name) ? aliases[found.name] : found.name;
  const signature = signatureOf(name);
  if (!signature || PASSED_OVER.test(signature.family)) return undefined;
  const { family, parameters } = signature;
  const args = call.arguments;
  const hasLimit = name === 'auto' && (t.isNumericLiteral(args[1]) || args.length > 2);
  const length = parameters.length + Number(hasLimit);
  const stepsAt = parameters.findIndex((parameter) => /^(tasks|iteratee|body)$/.test(parameter));
  const takesPair = parameters.includes('memo') || /^(eachOf|mapValues)$/.test(family);
  const stepArguments = parameters.includes('iteratee') ? 1 + Number(takesPair) : 0;
  const major = majorOf(found.from);
  const parts = { holder: args[stepsAt], final: args[length], steps: [] };
  const flow: Flow = { call, name, family, major, length, stepArguments, ...parts };
  flow.steps = stepsOf(flow, library);
  return flow;
}
