import { deliver } from '../../core/call/call.js';
import { aFunction, anything, aSignal, check, checkOptions, isOptions, type Rule } from '../../core/check.js';
import { ignore } from '../../core/errors.js';
import type { Dictionary } from '../../core/public-types.js';
import type { Callable, Callback } from '../../core/types.js';
import { optionsAndCallback } from '../../wrappers/arguments.js';
import { Control } from './control.js';
import { aRoundCount, definitions, isStep, readStep, type Definition, type StepReference } from './plan.js';
import { Run } from './run.js';
import type { HookName, RunOptions, Sequence, SequenceOptions } from './types.js';

export type {
  HookEvent,
  HookName,
  RunControls,
  RunOptions,
  Sequence,
  SequenceOptions,
  StepContext,
  StepError,
  StepOptions,
} from './types.js';

const aHookName: Rule = [
  'before or after, then Run, Round or Step, such as beforeStep; or afterRepetition',
  (value) => /^((before|after)(Run|Round|Step)|afterRepetition)$/.test(value as string),
];
const runRules: Record<string, Rule> = {
  signal: aSignal,
  state: ['an object', isOptions],
  context: anything,
};

function handOver(promise: Promise<unknown>, callback: unknown): Promise<unknown> | void {
  return typeof callback === 'function' ? void deliver(promise, callback as Callback) : promise;
}

function start(definition: Definition, input: unknown, options: RunOptions, callback: unknown): object {
  const control = new Control(options.signal);
  const run = new Run(control, input, options);
  const running = run.toEnd(definition);
  // A promise of its own, so that `stop` can wait for the end without hiding a failure that nobody handles.
  const result = running.then();
  return Object.assign(handOver(result, callback) ?? {}, {
    pause(paused: unknown) {
      control.setPaused(true);
      return handOver(control.quiet(), paused);
    },
    isRunning: () => control.isRunning(),
    add: (...args: unknown[]) => run.append(readStep(args)),
    resume: () => control.setPaused(false),
    stop(stopped: unknown) {
      control.conclude({});
      return handOver(running.then(ignore, ignore), stopped);
    },
  });
}

/**
 * Creates an empty sequence. Add to it with `step`, `group`, `loop` and `on`, and `run` it as often as you
 * like.
 * @param options `context` becomes `this` in steps and hooks.
 * @returns A {@link Sequence}.
 * @example
 * const greet = sequence()
 *   .step('name', (text) => text.trim())
 *   .group({ loud: async (name) => name.toUpperCase(), size: (name) => name.length })
 *   .step(({ loud, size }, run) => `${run.result('name')}: ${loud}, ${size}`);
 * await greet.run(' Ada '); // => 'Ada: ADA, 3'
 * @example
 * const failing = sequence().step('parse', (text) => JSON.parse(text));
 * await failing.run('{').catch((error) => error.step); // => 'parse'
 */
export function sequence<Input = unknown, State = Dictionary<unknown>, Self = unknown>(
  options?: SequenceOptions<Self>,
): Sequence<Input, Input, State, Self> {
  const defaults = { ...checkOptions('sequence', options, { context: anything }) };
  const definition: Definition = { steps: [], rounds: 1, hooks: {} };
  const builder = {
    step(...args: unknown[]) {
      definition.steps.push(readStep(args));
      return builder;
    },
    group(...args: unknown[]) {
      definition.steps.push(readStep(args, true));
      return builder;
    },
    remove(step: StepReference) {
      const position = definition.steps.findIndex((each, at) => isStep(step, each, at));
      check('sequence.remove', 'step', position, [
        'the name, position or function of a step',
        () => position >= 0,
      ]);
      definition.steps.splice(position, 1);
      return builder;
    },
    loop(rounds = Infinity) {
      check('sequence.loop', 'rounds', rounds, aRoundCount);
      definition.rounds = rounds;
      return builder;
    },
    on(hook: HookName, handler: Callable) {
      check('sequence.on', 'hook', hook, aHookName);
      check('sequence.on', 'handler', handler, aFunction);
      definition.hooks[hook] = [...(definition.hooks[hook] ?? []), handler];
      return builder;
    },
    run(...args: unknown[]) {
      const [input, ...rest] =
        args.length === 1 && typeof args[0] === 'function' ? [undefined, ...args] : args;
      const [given, callback] = optionsAndCallback<RunOptions>(rest);
      return start(
        definition,
        input,
        { ...defaults, ...checkOptions('sequence.run', given, runRules) },
        callback,
      );
    },
  };
  definitions.set(builder, definition);
  return builder as unknown as Sequence<Input, Input, State, Self>;
}
