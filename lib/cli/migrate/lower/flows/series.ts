// A series whose results nobody reads is its steps one after another.
import { startOf } from '../../read/position.js';
import { into, succeed, type Exit } from '../context.js';
import { dropHolder, splice, turnAfter, type FlowRule } from '../steps.js';

/** A step of a waterfall must declare the results that it has no use for. */
const isUnread = ({ count, variables }: Exit): boolean =>
  !count || (count === 1 && variables?.[0].binding?.referenced === false);

export const series: FlowRule = {
  handles: ({ family, steps }, exit) =>
    family === 'series' && steps.length > 0 && isUnread(exit) && steps.every(({ inline }) => !inline?.async),
  lower(flow, exit, context) {
    dropHolder(flow, context);
    const steps = flow.steps.map((step) =>
      into([], startOf(step.node), context, (own) => splice(step, [], own, context)),
    );
    return [...turnAfter(flow, context), ...steps, ...succeed(exit, [], flow.final ?? flow.call, context)];
  },
};
