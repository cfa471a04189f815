'use strict';
// Runs a generated program on one library, and writes down all that an observer could see.
const { inspect } = require('node:util');
const sinon = require('sinon');

const QUIET_TURNS = 6;
/** Tasks that answer twice can keep a loop going for ever. */
const MOST_TURNS = 300;

function show(value) {
  if (value instanceof Error) return `${value.name}(${value.message})`;
  return typeof value === 'function'
    ? 'fn'
    : inspect(value, { depth: 5, breakLength: Infinity }).replace(/\n\s+at .*/g, '');
}

class Stage {
  trace = [];
  /** Tasks that have been called and wait to be ended. */
  pending = [];

  note(what, ...values) {
    this.trace.push([what, ...values.map(show)].join(' '));
  }

  /** What a task with the habit `changes` does to the collection of its program. */
  change = () => {};

  /** A callback that writes down its arguments. */
  final(name = 'final', { finalThrows } = {}) {
    return (...args) => {
      this.note(name, ...args);
      if (finalThrows) throw new Error(`thrown by ${name}`);
    };
  }

  /** Writes down what a call returned, and what awaiting that gives. */
  awaiting(returned) {
    this.note('returned', typeof returned?.then === 'function' ? 'a promise' : returned);
    returned?.then?.(this.final('resolved'), this.final('rejected'));
  }

  /**
   * Makes a task. `behaviourOf` gives, from its arguments, when it ends, with what, and any habit that it has.
   * It declares its callback as a rest parameter, or with `hasDefault` as one with a default.
   */
  task(name, behaviourOf, { isAsync = false, callbackFirst = false, hasDefault = false } = {}) {
    if (isAsync) {
      return async (...args) => {
        const { later, outcome, habit } = behaviourOf(...args);
        this.note(`call ${name}`, ...args);
        if (habit === 'changes') this.change();
        if (later) await new Promise((resolve) => this.pending.push(resolve));
        if (outcome[0]) throw outcome[0];
        return outcome[1];
      };
    }
    const run = (...args) => {
      const callback = callbackFirst ? args.shift() : args.pop();
      const behaviour = behaviourOf(...args);
      this.note(`call ${name}`, ...args);
      return this.behave(name, callback, behaviour);
    };
    const withDefault = function (_first = undefined) {
      return run(...arguments);
    };
    return hasDefault ? withDefault : run;
  }

  behave(name, callback, { later, outcome, habit }) {
    const end = () => {
      try {
        callback(...outcome);
      } catch (error) {
        if (habit !== 'passesThrowBack') throw error;
        callback(error);
      }
      this.note(`after callback of ${name}`);
    };
    if (habit === 'changes') this.change();
    if (habit === 'throws') throw new Error(`thrown by ${name}`);
    if (later) this.pending.push(end);
    else end();
    if (habit === 'answersTwice') this.pending.push(end);
    if (habit === 'answersAndThrows') throw new Error(`thrown by ${name}`);
    if (habit === 'returnsPromise') return Promise.resolve('not the answer');
  }

  /** Does something as a program would in one tick, and marks where that tick and its first microtask end. */
  act(action) {
    try {
      action();
    } catch (error) {
      this.note('threw', error);
    }
    this.note('tick ends');
    queueMicrotask(() => this.note('microtask'));
  }
}

const isMarker = (line) => /^(turn|tick ends|microtask)$/.test(line);

/** Writes down the exceptions and rejections that nothing handles, until the function that it gives is called. */
function noteEscapes(stage) {
  const saved = ['uncaughtException', 'unhandledRejection'].map((event) => [event, process.listeners(event)]);
  for (const [event] of saved)
    process.removeAllListeners(event).on(event, (error) => stage.note(event, error));
  return () => {
    for (const [event, listeners] of saved) {
      process.removeAllListeners(event);
      for (const listener of listeners) process.on(event, listener);
    }
  };
}

/** `program(library, stage)` starts things, and may give actions to take, one in each turn. */
async function traceOf(library, program, order) {
  const clock = sinon.createSandbox().useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const stage = new Stage();
  const restore = noteEscapes(stage);
  try {
    let actions = [];
    await new Promise((resolve) =>
      setImmediate(() => resolve(stage.act(() => (actions = program(library, stage) ?? [])))),
    );
    for (let turn = 0, quiet = 0; quiet < QUIET_TURNS && turn < MOST_TURNS; turn++) {
      const before = stage.trace.length;
      await new Promise((resolve) => {
        setImmediate(() => {
          const choice = order[turn % order.length];
          stage.note('turn');
          if (actions.length && (choice % 2 || !stage.pending.length)) stage.act(actions.shift());
          else if (stage.pending.length) stage.act(stage.pending.splice(choice % stage.pending.length, 1)[0]);
          if (clock.countTimers()) stage.act(() => clock.tick(10));
          resolve();
        });
      });
      const busy = actions.length || stage.pending.length || clock.countTimers();
      quiet = busy || !stage.trace.slice(before).every(isMarker) ? 0 : quiet + 1;
    }
  } finally {
    clock.restore();
    restore();
  }
  return stage.trace;
}

module.exports = { traceOf };
