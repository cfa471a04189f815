import { aDuration, aFunction, aLimit, check, checkOptions, type Rule } from '../../core/check.js';
import type { Callable, Keyed } from '../../core/types.js';
import { readGraph } from '../../flow/graph.js';
import type { HookName, StepOptions } from './types.js';

/** What a builder has been told so far. */
export interface Definition {
  steps: Step[];
  rounds: number;
  hooks: Partial<Record<HookName, Callable[]>>;
}

export interface Step {
  name: string | undefined;
  body: Callable | Definition;
  isGroup: boolean;
  options: StepOptions;
}

/** The definitions behind builders, which are not part of what a builder shows. */
export const definitions = new WeakMap<object, Definition>();

export const aRoundCount: Rule = [
  'a whole number, 0 or more',
  (value) => Math.floor(value as number) === value && (value as number) >= 0,
  RangeError,
];

const stepRules: Record<string, Rule> = {
  when: aFunction,
  delay: aDuration,
  times: aRoundCount,
  each: ['true, a collection or a function', (value) => value === true || Object(value) === value],
  concurrency: aLimit,
  after: [
    'a name or a position, or an array of them',
    (value) => [value].flat().every((step) => typeof step === 'string' || Number.isInteger(step)),
  ],
};

function membersOf(given: unknown): Definition {
  check('sequence.group', 'members', given, [
    'a sequence, or an array or object of steps',
    (value) => typeof value === 'object' && value,
  ]);
  const steps = Object.entries(given as Keyed).map(([name, body]) =>
    readStep(Array.isArray(given) ? [body] : [name, body]),
  );
  return { steps, rounds: 1, hooks: {} };
}

/** Reads the arguments `(name?, body, options?)`. */
export function readStep(args: unknown[], isGroup = false): Step {
  const method = isGroup ? 'sequence.group' : 'sequence.step';
  const [name, given, options] = (typeof args[0] === 'string' ? args : [undefined, ...args]) as [
    string?,
    unknown?,
    StepOptions?,
  ];
  const nested = definitions.get(given as object);
  if (!nested && !isGroup) check(method, 'step', given, ['a function or a sequence', aFunction[1]]);
  const body = nested ?? (isGroup ? membersOf(given) : (given as Callable));
  return { name, body, isGroup, options: { ...checkOptions(method, options, stepRules) } };
}

/** A position counts from the start, or if it is negative, back from the step that names it. */
export const positionFrom = (own: number, position: number): number =>
  position < 0 ? own + position : position;

/** A step is named by its name, its position or its function. */
export type StepReference = string | number | Callable;

export const isStep = (reference: StepReference, { name, body }: Step, position: number): boolean =>
  reference !== undefined && [name, position, body].includes(reference);

/** The tasks of a group as `auto` takes them. Members are keyed by position, so that any name will do. */
export function graphOf(members: Step[], taskOf: (position: number) => unknown): Keyed {
  const positions = new Map(members.map((member, position) => [member.name, position]));
  return {
    ...members.map(({ options }, position) => {
      const needs = [options.after ?? []].flat().map((step) => {
        const needed = typeof step === 'string' ? positions.get(step) : positionFrom(position, step);
        if (!members[needed!])
          throw new Error(`sequence: a step waits for ${JSON.stringify(step)}, which is not in its group`);
        return String(needed);
      });
      return [...needs, taskOf(position)];
    }),
  } as unknown as Keyed;
}

/** Copies a step and all inside it, so that a run is not affected by later building, and checks the whole. */
export function planStep(step: Step, names: Set<string>, around: Definition[] = []): Step {
  if (step.name !== undefined) names.add(step.name);
  if (typeof step.body === 'function') return step;
  const body = plan(step.body, names, step.isGroup, around);
  return { ...step, body };
}

export function plan(
  definition: Definition,
  names: Set<string>,
  isGroup = false,
  around: Definition[] = [],
): Definition {
  if (around.includes(definition)) throw new Error('sequence: a sequence contains itself, which is a cycle');
  const own = new Set<string>();
  for (const { name, options } of definition.steps) {
    if (own.has(name!)) throw new Error(`sequence: two steps are named "${name}"`);
    if (name !== undefined) own.add(name);
    if (options.after !== undefined && !isGroup)
      throw new Error('sequence: option after is for the members of a group');
  }
  if (isGroup) {
    const waiting = definition.steps
      .filter((step) => step.options.after !== undefined)
      .map((step) => step.name ?? '(unnamed)');
    const cycle = `sequence: there is a cycle among the steps that wait for others: ${waiting.join(', ')}`;
    readGraph(
      graphOf(definition.steps, () => undefined),
      { missing: String, cycle },
    );
  }
  const steps = definition.steps.map((step) => planStep(step, names, [...around, definition]));
  return { steps, rounds: definition.rounds, hooks: { ...definition.hooks } };
}
