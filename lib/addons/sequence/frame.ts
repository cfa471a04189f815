import { check } from '../../core/check.js';
import type { Keyed } from '../../core/types.js';
import {
  aRoundCount,
  isStep,
  planStep,
  positionFrom,
  readStep,
  type Definition,
  type Step,
  type StepReference,
} from './plan.js';

/** One round of one series of steps. */
export interface Series {
  steps: Step[];
  results: unknown[];
  position: number;
  /** How many steps the running one has added. */
  added: number;
  /** The step to go on at: its name, or how many steps on it is. */
  jump: string | number | undefined;
  outer: Series | undefined;
}

/** Results by name. Each round has its own, and so has each item, whose steps may run beside those of another. */
export interface Results {
  byName: Map<string, unknown>;
  outer: Results | undefined;
}

/** Where in a run a step stands. */
export interface Frame {
  series: Series | undefined;
  /** The group that the step is a member of. */
  group?: Pick<Series, 'steps' | 'results' | 'position'> | undefined;
  results: Results;
  path: (string | number)[];
  round: number;
  index: number | undefined;
  /** The state of the item under `each`, and outside any that of the run. */
  own: Keyed;
  /** The hooks of this step's sequence and of those around it. */
  hooks: Definition['hooks'][];
}

export const resultsInside = (outer: Results | undefined): Results => ({ byName: new Map(), outer });

export function isJumping(series: Series | undefined): boolean {
  return !!series && (series.jump !== undefined || isJumping(series.outer));
}

/** A member of a group means another member if it waits by position, or if no such step came before the group. */
function resultAt({ series, group }: Frame, step: number): unknown {
  const waitsByPosition = [group?.steps[group.position].options.after].flat().some(Number.isInteger);
  const isBeforeGroup = positionFrom(series!.position, step) >= 0 && step < series!.position;
  const among = group && (waitsByPosition || !isBeforeGroup) ? group : series!;
  const position = positionFrom(among.position, step);
  if (!among.steps[position]) throw new RangeError(`sequence: result() found no step at position ${step}`);
  return among.results[position];
}

export function resultOf(frame: Frame, step: string | number, names: Set<string>): unknown {
  if (typeof step === 'number') return resultAt(frame, step);
  for (let level: Results | undefined = frame.results; level; level = level.outer) {
    if (level.byName.has(step)) return level.byName.get(step);
  }
  if (!names.has(step)) throw new Error(`sequence: result() found no step named "${step}"`);
}

/** Marks the innermost series that has a step of that name, or for a number the step's own series. */
export function jumpTo({ series }: Frame, target: string | number): void {
  if (typeof target === 'number') {
    if (!Number.isInteger(target) || series!.position + target < 0)
      throw new RangeError(`sequence: goto() found no step ${target} steps on`);
  } else {
    while (series && !series.steps.some((step) => step.name !== undefined && step.name === target))
      series = series.outer;
    if (!series) throw new Error(`sequence: goto() found no step named "${target}"`);
  }
  series!.jump = target;
}

/** Where a series goes on after its running step. */
export function nextPosition({ steps, position, jump = 1 }: Series): number {
  return typeof jump === 'number' ? position + jump : steps.findIndex((step) => step.name === jump);
}

/** Adds a step after the running one. A number before the step's own arguments says how many steps later. */
export function addStep({ series }: Frame, args: unknown[], names: Set<string>): void {
  const later = typeof args[0] === 'number' ? (args.shift() as number) : 0;
  check('sequence: add()', 'the number of steps', later, aRoundCount);
  const step = planStep(readStep(args), names);
  series!.steps.splice(series!.position + (later ? series!.added + later + 1 : ++series!.added), 0, step);
}

/** Takes a step that is still to come out of the innermost series that has it. */
export function removeStep({ series }: Frame, step: StepReference): void {
  for (; series; series = typeof step === 'number' ? undefined : series.outer) {
    const { steps, position } = series;
    const at = steps.findIndex((each, index) => index > position && isStep(step, each, index));
    if (at < 0) continue;
    if (at <= position + series.added) series.added--;
    return void steps.splice(at, 1);
  }
  throw new Error(`sequence: remove() found no step to come ${described(step)}`);
}

function described(step: StepReference): string {
  if (typeof step === 'string') return `named "${step}"`;
  return typeof step === 'number' ? `at position ${step}` : 'with that function';
}
