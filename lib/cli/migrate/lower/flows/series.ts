// A series whose results nobody reads is its steps one after another.
import { into, succeed, type Exit } from '../place.js';
import { dropHolder, splice, turnAfter, type FlowRule } from '../steps.js';

/** A step of a waterfall must declare the results that it has no use for. */
const isUnread = ({ count, variables }: Exit): boolean =>
  !count || (count === 1 && variables?.[0].binding?.referenced === false);

export const series: FlowRule = {
  handles: ({ family, steps }, exit) =>
    family === 'series' && steps.length > 0 && isUnread(exit) && steps.every(({ inline }) => !inline?.async),
  lower(flow, exit, place) {
    dropHolder(flow, place);
    const steps = flow.steps.map((step) =>
      into([], step.node.start!, place, (own) => splice(step, [], own, place)),
    );
    return [...turnAfter(flow, place), ...steps, ...succeed(exit, [], flow.final ?? flow.call, place)];
  },
};
