'use strict';
// Runs a generated program on one library, and writes down all that an observer could see.
const { inspect } = require('node:util');
const sinon = require('sinon');

const QUIET_TURNS = 6;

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

  /** A callback that writes down its arguments. */
  final(name = 'final') {
    return (...args) => this.note(name, ...args);
  }

  /** Makes a task. `behaviourOf` gives, from its arguments, when it ends and with what. */
  task(name, behaviourOf, { isAsync = false, callbackFirst = false } = {}) {
    if (isAsync) {
      return async (...args) => {
        const { later, outcome } = behaviourOf(...args);
        this.note(`call ${name}`, ...args);
        if (later) await new Promise((resolve) => this.pending.push(resolve));
        if (outcome[0]) throw outcome[0];
        return outcome[1];
      };
    }
    return (...args) => {
      const callback = callbackFirst ? args.shift() : args.pop();
      const { later, outcome } = behaviourOf(...args);
      this.note(`call ${name}`, ...args);
      const end = () => {
        callback(...outcome);
        this.note(`after callback of ${name}`);
      };
      if (later) this.pending.push(end);
      else end();
    };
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

/** `program(library, stage)` starts things, and may give actions to take, one in each turn. */
async function traceOf(library, program, order) {
  const clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const stage = new Stage();
  try {
    let actions = [];
    await new Promise((resolve) =>
      setImmediate(() => resolve(stage.act(() => (actions = program(library, stage) ?? [])))),
    );
    for (let turn = 0, quiet = 0; quiet < QUIET_TURNS; turn++) {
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
  }
  return stage.trace;
}

module.exports = { traceOf };
