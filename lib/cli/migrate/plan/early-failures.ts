// A promise cannot fail in the tick of its call. Between steps that run side by side, that shows.
import { runsSideBySide, TASK_LISTS, type Flow, type Step } from '../read/flows.js';
import { channelOf, Gives, type Channel } from './answers.js';
import { isArray } from './arrays.js';

export const failingAtOnce = ({ name, steps }: Flow, gives: (channel: Channel) => number): Step[] =>
  runsSideBySide(name) ? steps.filter((step) => gives(channelOf(step)) & Gives.FailureAtOnce) : [];

/** Whether async starts nothing more once this step has failed, where it might have. */
export function stopsOthers(step: Step): boolean {
  const { call, name, family, major, steps } = step.flow;
  if (TASK_LISTS.test(family) && step === steps.at(-1)) return false;
  return name.endsWith('Limit') || (major > 1 && !isArray(call.arguments[0]) && family !== 'times');
}
