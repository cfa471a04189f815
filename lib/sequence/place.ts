import { planStep, readStep, type Definition, type Step } from './plan.js';

/** One round of one series of steps. */
export interface Series {
  steps: Step[];
  results: unknown[];
  position: number;
  /** How many steps the running one has added. */
  added: number;
  /** The name of the step to go on at. */
  jump: string | undefined;
  outer: Series | undefined;
}

/** Results by name. Each round has its own, and so has each item, whose steps may run beside those of another. */
export interface Results {
  byName: Map<string, unknown>;
  outer: Results | undefined;
}

/** Where in a run a step stands. */
export interface Place {
  series: Series | undefined;
  results: Results;
  path: (string | number)[];
  round: number;
  index: number | undefined;
  /** The hooks of this step's sequence and of those around it. */
  hooks: Definition['hooks'][];
}

export const resultsInside = (outer: Results | undefined): Results => ({ byName: new Map(), outer });

export function isJumping(series: Series | undefined): boolean {
  return !!series && (series.jump !== undefined || isJumping(series.outer));
}

export function resultOf({ series, results }: Place, step: string | number, names: Set<string>): unknown {
  if (typeof step === 'number') {
    const position = step < 0 ? series!.position + step : step;
    if (!series!.steps[position])
      throw new RangeError(`sequence: result() found no step at position ${step}`);
    return series!.results[position];
  }
  for (let level: Results | undefined = results; level; level = level.outer) {
    if (level.byName.has(step)) return level.byName.get(step);
  }
  if (!names.has(step)) throw new Error(`sequence: result() found no step named "${step}"`);
}

/** Marks the innermost series that has a step of that name. */
export function jumpTo({ series }: Place, name: string): void {
  while (series && !series.steps.some((step) => step.name !== undefined && step.name === name))
    series = series.outer;
  if (!series) throw new Error(`sequence: goto() found no step named "${name}"`);
  series.jump = name;
}

export function addStep({ series }: Place, args: unknown[], names: Set<string>): void {
  series!.steps.splice(series!.position + ++series!.added, 0, planStep(readStep(args), names));
}
