// The calls of async that run steps and end in a final callback.
import * as t from '@babel/types';
import { ALIASES } from '../../../compat/aliases.js';
import { majorOf } from '../../../compat/releases.js';
import { signatureOf } from '../../../compat/signatures.js';
import type { Import, Library } from './library.js';
import { bindingOf, constantOf, functionAround, isInline, lastName, type Inline } from './syntax.js';

export interface Step {
  node: t.Node;
  flow: Flow;
  inline: Inline | undefined;
  /** The function of a step that is only named, or is made by `apply` or `bind`, and the arguments that those fix. */
  callee: t.Node;
  fixed: t.Node[];
  /** The `this` that `bind` gives it. */
  self?: t.Node | undefined;
  /** The values of a step that is made by `constant`. */
  constants?: t.Node[] | undefined;
  /** The property that holds it, and in `auto` the names before it. */
  property?: t.ObjectProperty | undefined;
  dependencies?: t.Node[] | undefined;
}

export interface Flow {
  /** The call of async, or a step such as `async.each.bind(async, list, iteratee)`. */
  call: t.CallExpression;
  callee: t.Node;
  args: t.Node[];
  name: string;
  /** The name without `Series` or `Limit`. */
  family: string;
  from: Import;
  major: number;
  /** How many arguments come before the final callback. */
  length: number;
  /** The argument that is the step, or holds the steps. */
  holder: t.Node | undefined;
  /** The variable in which the steps are written, if that serves only this call. */
  declarator?: t.Node | undefined;
  /** Empty unless they are all written out. */
  steps: Step[];
  /** How many arguments a step gets before its callback. In a waterfall, the first step. */
  stepArguments: number;
  final: t.Node | undefined;
}

const TASK_LISTS = /^(series|parallel|waterfall|auto|race|tryEach)$/;

/** Before async 2, these and their final callback have no error argument. */
export const isTruthTest = ({ family, major }: Flow): boolean =>
  major < 2 && /^(filter|reject|detect|some|every)$/.test(family);
export const isLoop = ({ family }: Flow): boolean =>
  /^(whilst|until|during|do[A-Z]\w+|forever)$/.test(family);
export const hasNoResult = ({ family }: Flow): boolean => /^(each|eachOf|forever)$/.test(family);
export const runsSideBySide = ({ name }: Flow): boolean => (signatureOf(name)?.mode ?? 'series') !== 'series';

/** Whether a failure of this step, before it returns, keeps others from starting. A rejection comes too late for that. */
export function stopsOthers({ node, flow }: Step): boolean {
  const { args, name, major, steps, holder } = flow;
  const isKeyed =
    t.isObjectExpression(constantOf(args[0]) ?? args[0]) || /^(concat|groupBy|times|mapValues)$/.test(name);
  const stops = name.endsWith('Limit') || (major > 1 && isKeyed && runsSideBySide(flow));
  return stops && (node === holder || node !== steps.at(-1)?.node);
}

/** A function, with what `bind` gives it. */
export function unbound(node: t.Node): { fn: t.Node; self?: t.Node | undefined; fixed: t.Node[] } {
  if (
    !t.isCallExpression(node) ||
    !t.isMemberExpression(node.callee) ||
    lastName(node.callee) !== 'bind' ||
    !node.arguments.length
  )
    return { fn: node, fixed: [] };
  const { object } = node.callee;
  if (/^(_|lodash)$/.test(lastName(object) ?? ''))
    return { fn: node.arguments[0], self: node.arguments[1], fixed: node.arguments.slice(2) };
  return {
    fn: t.isParenthesizedExpression(object) ? object.expression : object,
    self: node.arguments[0],
    fixed: node.arguments.slice(1),
  };
}

function stepAt(node: t.Node, flow: Flow, library: Library): Step {
  const maker = t.isCallExpression(node) ? library.functionAt(node.callee)?.name : undefined;
  const args = t.isCallExpression(node) ? node.arguments : [];
  const { fn, self, fixed } = unbound(maker === 'apply' ? args[0] : node);
  const all = maker === 'apply' ? [...fixed, ...args.slice(1)] : fixed;
  const inline = isInline(fn) && !all.length ? fn : undefined;
  return {
    node,
    flow,
    inline,
    callee: fn,
    fixed: all,
    self,
    constants: maker === 'constant' ? args : undefined,
  };
}

function stepsOf(flow: Flow, library: Library): Step[] {
  let { holder } = flow;
  if (!TASK_LISTS.test(flow.family))
    return holder && flow.family !== 'autoInject' ? [stepAt(holder, flow, library)] : [];
  const binding = bindingOf(holder);
  if (
    binding?.references === 1 &&
    constantOf(holder) &&
    functionAround(binding.path.node) === functionAround(flow.call)
  ) {
    flow.declarator = binding.path.node;
    holder = constantOf(holder);
  }
  if (t.isArrayExpression(holder) && holder.elements.every((each) => t.isExpression(each)))
    return holder.elements.map((each) => stepAt(each, flow, library));
  const isPlain = (each: t.Node): each is t.ObjectProperty => t.isObjectProperty(each) && !!lastName(each);
  if (!t.isObjectExpression(holder) || !holder.properties.every(isPlain)) return [];
  // An object keeps one value for each key, and lists numbers first.
  const keys = holder.properties.map((property) => lastName(property)!);
  if (new Set(keys).size < keys.length || keys.some((key) => /^\d+$/.test(key))) return [];
  return holder.properties.map((property) => {
    const parts = (
      t.isArrayExpression(property.value) ? property.value.elements : [property.value]
    ) as t.Node[];
    return {
      ...stepAt(parts.at(-1) ?? property.value, flow, library),
      property,
      dependencies: parts.slice(0, -1),
    };
  });
}

function parametersOf(name: string, args: t.Node[]): string[] | undefined {
  const startsWithTask =
    t.isFunction(args[0]) ||
    (args.length === 2 && !t.isFunction(args[1]) && !t.isLiteral(args[0]) && !t.isObjectExpression(args[0]));
  if (name === 'retry') return startsWithTask ? ['body'] : ['times', 'body'];
  if (name === 'forever') return ['body'];
  if (name === 'auto' && (t.isNumericLiteral(args[1]) || args.length > 2)) return ['tasks', 'limit'];
  return name === 'transform' ? undefined : signatureOf(name)?.parameters;
}

/** The flow that a step is, if it gives a function of async all of its arguments but the callback. */
export function flowInStep({ node, callee, fixed }: Step, library: Library): Flow | undefined {
  const flow = t.isCallExpression(node) && fixed.length ? flowAt(node, library, callee, fixed) : undefined;
  return flow?.length === fixed.length ? flow : undefined;
}

export function flowAt(
  call: t.CallExpression,
  library: Library,
  callee: t.Node = call.callee,
  args: t.Node[] = call.arguments,
): Flow | undefined {
  const found = library.functionAt(callee);
  if (!found) return undefined;
  const aliases: Record<string, string> = ALIASES[2];
  const name = Object.hasOwn(aliases, found.name) ? aliases[found.name] : found.name;
  const parameters = parametersOf(name, args);
  if (!parameters) return undefined;
  const family = signatureOf(name)?.family ?? name;
  const stepsAt = parameters.findIndex((parameter) => /^(tasks|iteratee|body)$/.test(parameter));
  const takesPair = parameters.includes('memo') || /^(eachOf|mapValues)$/.test(family);
  const stepArguments = parameters.includes('iteratee') ? 1 + Number(takesPair) : 0;
  const { length } = parameters;
  const parts = { holder: args[stepsAt], final: args[length], steps: [] };
  const flow: Flow = {
    call,
    callee,
    args,
    name,
    family,
    from: found.from,
    major: majorOf(found.from),
    length,
    stepArguments,
    ...parts,
  };
  flow.steps = stepsOf(flow, library);
  return flow;
}
