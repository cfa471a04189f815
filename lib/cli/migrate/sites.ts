// The calls of async that run steps and end in a final callback.
import * as t from '@babel/types';
import { ALIASES } from '../../aliases.js';
import { majorOf, type Library } from './library.js';
import { lastName, type Source } from './source.js';

interface Shape {
  /** How many arguments come before the final callback. */
  length: number;
  /** Which argument is the step, or holds the steps. */
  stepsAt: number;
  /** How many arguments a step gets before its callback. */
  stepArguments: number;
  /** What the flow takes from a step: nothing, its first result, or all of them. */
  takes: 0 | 1 | 'all';
}

export interface Site extends Shape {
  call: t.CallExpression;
  name: string;
  major: number;
  final: t.Node | undefined;
}

export type Inline = t.FunctionExpression | t.ArrowFunctionExpression;

export const isInline = (node: t.Node | null | undefined): node is Inline =>
  t.isFunctionExpression(node) || t.isArrowFunctionExpression(node);

export const TRUTH_TESTS = /^(filter|reject|detect|some|every)/;

function shapeOf(name: string, args: t.Node[]): Shape | undefined {
  const limit = Number(name.endsWith('Limit'));
  const iterating = (stepArguments: number, takes: Shape['takes'], stepsAt = 1 + limit): Shape => ({
    length: stepsAt + 1,
    stepsAt,
    stepArguments,
    takes,
  });
  const family = name.replace(/(Series|Limit)$/, '');
  if (family === 'each') return iterating(1, 0);
  if (family === 'eachOf') return iterating(2, 0);
  if (family === 'mapValues') return iterating(2, 1);
  if (/^(map|times|concat|sortBy|groupBy)$/.test(family) || TRUTH_TESTS.test(family)) return iterating(1, 1);
  if (/^reduce(Right)?$/.test(name)) return iterating(2, 1, 2);
  if (/^(whilst|until)$/.test(name)) return iterating(0, 'all');
  if (/^do(Whilst|Until)$/.test(name)) return { ...iterating(0, 'all', 0), length: 2 };
  if (/^(series|parallel|waterfall)$/.test(family)) return { ...iterating(0, 'all', 0), length: 1 + limit };
  if (name === 'auto')
    return { ...iterating(0, 'all', 0), length: t.isNumericLiteral(args[1]) || args.length > 2 ? 2 : 1 };
}

export function findSites(source: Source, library: Library): Map<t.Node, Site> {
  const sites = new Map<t.Node, Site>();
  for (const call of source.calls) {
    const { callee } = call;
    const isAdapted = t.isCallExpression(callee) && /^_*cbToPromise$/.test(lastName(callee.callee) ?? '');
    const found = library.functionAt(isAdapted ? (callee.arguments[0] ?? callee) : callee);
    if (!found) continue;
    const aliases: Record<string, string> = ALIASES[2];
    const name = Object.hasOwn(aliases, found.name) ? aliases[found.name] : found.name;
    const shape = shapeOf(name, call.arguments);
    if (shape)
      sites.set(call, {
        ...shape,
        call,
        name,
        major: majorOf(found.from.entry),
        final: call.arguments[shape.length],
      });
  }
  return sites;
}

/** The steps as they are written in the call, each with the number of arguments that it gets before its callback. */
export function stepsOf({
  call,
  name,
  stepsAt,
  stepArguments,
}: Site): [step: t.Node, argumentCount: number][] {
  const given = call.arguments[stepsAt] as t.Node | undefined;
  if (!given || !/^(series|parallel|waterfall|auto)/.test(name)) return given ? [[given, stepArguments]] : [];
  const properties = t.isObjectExpression(given) ? given.properties : [];
  const tasks = t.isArrayExpression(given)
    ? given.elements
    : properties.map((each) => (t.isObjectProperty(each) ? each.value : each));
  return tasks.map((task) => {
    if (name === 'auto' && t.isArrayExpression(task))
      return [task.elements.at(-1) ?? task, Number(task.elements.length > 1)];
    return [task ?? given, name === 'waterfall' && isInline(task) ? task.params.length - 1 : 0];
  });
}

export const callbackStepsOf = (site: Site): Inline[] =>
  stepsOf(site).flatMap(([step]) => (isInline(step) && !step.async ? [step] : []));
