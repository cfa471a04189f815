// A series whose results nobody reads is its steps one after another.
import { into, succeed } from '../place.js';
import { dropHolder, splice, turnAfter, type FlowRule } from '../steps.js';

export const series: FlowRule = {
  handles: ({ family, steps }, { count }) =>
    family === 'series' && steps.length > 0 && !count && steps.every(({ inline }) => !inline?.async),
  lower(flow, exit, place) {
    dropHolder(flow, place);
    const steps = flow.steps.map((step) =>
      into([], step.node.start!, place, (own) => splice(step, [], own, place)),
    );
    return [...turnAfter(flow, place), ...steps, ...succeed(exit, [], flow.final!, place)];
  },
};
