/** Where the releases from 0.1 to 1.0 differ in a way that programs notice. */
export interface Release {
  /** What a final callback is given when `each` or `eachSeries` succeeds. */
  success: [null?];
  /** Whether `each` and `queue` throw at a second callback. Otherwise it counts, and only the exact count ends a loop. */
  guardsCallbacks: boolean;
  /** The property through which the library defers. */
  defersBy: 'setImmediate' | 'nextTick';
  /** Which places of an array that changes `each` visits: up to its length now, or at first, or those that its own `forEach` gives. */
  visits: 'current' | 'initial' | 'filled';
  /** Whether a queue is saturated at the concurrency that it was made with, though that has changed. */
  saturatesAsMade: boolean;
  /** Whether `auto` goes on inside a task's callback, and `auto` and `waterfall` give no results beside an error. */
  hasBareFlows: boolean;
  /** Whether `auto` ends as soon as it finds all results. */
  endsAutoEarly: boolean;
  remembersAtOnce: boolean;
  /** Whether the test of `doWhilst` and `doUntil` is given the results of the body. */
  testSeesResults: boolean;
  /** Whether a push of no tasks leads to `drain`, and a cargo drains once however often it is asked to process. */
  tracksDrain: boolean;
  /** Whether there are `eachOf` and its variants, `auto` checks dependencies, and a queue refuses a concurrency of 0. */
  isOnePointZero: boolean;
}

/** 0.9.2. */
export const LATEST: Release = {
  success: [],
  guardsCallbacks: true,
  defersBy: 'setImmediate',
  visits: 'current',
  saturatesAsMade: false,
  hasBareFlows: false,
  endsAutoEarly: false,
  remembersAtOnce: false,
  testSeesResults: true,
  tracksDrain: true,
  isOnePointZero: false,
};

const third: Release = {
  ...LATEST,
  success: [null],
  visits: 'filled',
  endsAutoEarly: true,
  tracksDrain: false,
};
const second: Release = { ...third, remembersAtOnce: true, saturatesAsMade: true, testSeesResults: false };

/** The others, each by the first version that it serves. */
export const RELEASES: Record<string, Release> = {
  '0.1': { ...second, guardsCallbacks: false, defersBy: 'nextTick', hasBareFlows: true },
  '0.2': second,
  '0.3': third,
  '1.0': { ...LATEST, visits: 'initial', isOnePointZero: true },
};
