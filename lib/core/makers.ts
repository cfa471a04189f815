// The three ways in which a family is offered: all at once, one by one, and up to a limit.
import {
  formOf,
  iterate,
  modernLoops,
  type Family,
  type Form,
  type LoopPolicy,
  type Runner,
} from './forms.js';
import type { Loop } from './loop.js';
import type { Callable } from './types.js';

/** Makes a public function of a family. */
export type Maker = <Signature = Callable, Results = unknown>(
  name: string,
  family: Family<Results>,
  loops?: LoopPolicy,
) => Signature;

/** Makes the form of a family that takes no limit. */
export type Former = <Results>(name: string, family: Family<Results>, loops?: LoopPolicy) => Form<Results>;

/** Starts every item, even after one has failed. */
export function flood<Results>(loop: Loop<Results>): void {
  const { items, itemCount: count, names } = loop;
  loop.begun = loop.inFlight = count;
  if (!count) loop.finish(null);
  for (let index = 0; index < count; index++) loop.start(names ? items[names[index]] : items[index], index);
}

const runAll: Runner = (loop) => {
  // As good as Infinity, and a small integer, which the engine handles faster.
  loop.room = 1e9;
  if (loop.form.halts || loop.names || loop.reader) loop.fill();
  else flood(loop);
};

const runOneByOne: Runner = (loop) => {
  loop.room = 1;
  loop.fill();
};

export const parallelForm: Former = (name, family, loops = modernLoops) =>
  formOf(name, family, loops, loops.unlimited ?? runAll);
export const seriesForm: Former = (name, family, loops) => formOf(name, family, loops, runOneByOne);

function withoutLimit<Results>(form: Form<Results>): never {
  return ((items: unknown, iteratee: unknown, callback: unknown) =>
    iterate(form, items, 0, iteratee, callback)) as never;
}

export const inParallel: Maker = (name, family, loops) => withoutLimit(parallelForm(name, family, loops));
export const inSeries: Maker = (name, family, loops) => withoutLimit(seriesForm(name, family, loops));

export const withLimit: Maker = (name, family, loops) => {
  const form = formOf(name, family, loops);
  return ((items: unknown, limit: unknown, iteratee: unknown, callback: unknown) =>
    iterate(form, items, limit, iteratee, callback)) as never;
};
