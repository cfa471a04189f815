'use strict';
const fc = require('fast-check');
const { behaviourIn, several, namesIn, manner, functionOf, cycling } = require('./parts');

const OPERATIONS =
  'push push push pushMany pushNone unshift pause resume resume remove answer kill narrow'.split(' ');
/** What an entry with promises does better. */
const EXACT_OPERATIONS = ['widen', 'pushAndAwait', 'pushAndAwait'];

const operationIn = ({ isExact }) =>
  fc.record({
    name: fc.constantFrom(...OPERATIONS, ...(isExact ? EXACT_OPERATIONS : [])),
    priority: fc.constantFrom(0, 1, 2, -1, undefined),
  });

const SETTINGS = ['concurrency', 'payload', 'buffer', 'started', 'paused'];

function waitingIn(queue, major) {
  if (major === 3) return [...queue];
  return major === 2 ? queue._tasks.toArray() : queue.tasks.map((task) => task.data);
}

const queues = {
  plan: (subject) =>
    fc.record({
      name: namesIn(subject, /^(queue|priorityQueue|cargo|cargoQueue)$/),
      sizes: fc.tuple(
        fc.constantFrom(1, 2, 3, 5, subject.major ? undefined : 4),
        fc.constantFrom(1, 2, undefined),
      ),
      ticks: fc.array(fc.array(operationIn(subject), { minLength: 1, maxLength: 4 }), {
        minLength: 1,
        maxLength: 7,
      }),
      inCallbacks: fc.array(fc.option(operationIn(subject), { freq: 2 }), { maxLength: 5 }),
      listsTasks: fc.boolean(),
      behaviours: several(behaviourIn(subject)),
      ...manner(subject),
    }),
  run(plan, library, stage, subject) {
    const { major, isExact, release } = subject;
    const make = functionOf(plan, library, subject);
    const queue = make(stage.task('worker', cycling(plan.behaviours), plan), ...plan.sizes);
    // Releases before 0.9 lack some of what we have.
    const model = release[plan.name](() => {}, 1);
    const has = (key) => key in model;
    const inCallbacks = [...plan.inCallbacks];
    let tasks = 0;
    let isKilled = false;

    function noteState() {
      stage.note('state', queue.length(), queue.running(), has('idle') && queue.idle());
      // The list of async 2 and 3 is circular once it has two tasks.
      const copies = [{ ...queue }, queue.length() < 2 && JSON.parse(JSON.stringify(queue))];
      stage.note('as data', ...copies.map((copy) => SETTINGS.filter(has).map((key) => copy[key])));
      if (!plan.listsTasks) return;
      const running = has('workersList') && queue.workersList().map((task) => task.data);
      stage.note('tasks', waitingIn(queue, major), running);
    }

    function callback(...args) {
      // The cargo of async 0.x gives no task as `this`.
      stage.note(`callback of ${major || plan.name !== 'cargo' ? this.data : 'a task'}`, ...args);
      const next = inCallbacks.shift();
      if (next && (isExact || next.name !== 'pushNone')) perform(next);
      if (plan.finalThrows && !next) throw new Error('thrown by a callback');
    }

    function perform({ name, priority }) {
      const add = (method, data, ending = [callback]) =>
        has(method) && queue[method](data, ...(plan.name === 'priorityQueue' ? [priority] : []), ...ending);
      if (name === 'push' || name === 'unshift') add(name, tasks++);
      else if (name === 'pushAndAwait') stage.awaiting(add('push', tasks++, []));
      else if (name === 'pushMany') add('push', [tasks++, tasks++, tasks++]);
      else if (name === 'pushNone') add('push', []);
      else if (name === 'remove') queue.remove?.(({ data }) => (stage.note('remove', data), data % 2));
      else if (name === 'answer') answerFromOutside(add);
      else if (name === 'narrow' || name === 'widen') queue.concurrency = name === 'narrow' ? 1 : 4;
      else if (has(name)) queue[name]();
      isKilled ||= name === 'kill';
      stage.note(name, queue.length());
    }

    /** Takes a task that was pushed without a callback out again, and answers it through the one that it shows. */
    function answerFromOutside(add) {
      if (major < 2) return;
      const returned = add('push', 'unwanted', []);
      if (major === 3) stage.awaiting(returned);
      queue.remove((task) => task.data === 'unwanted' && (task.callback(null, 'answered'), true));
    }

    for (const event of ['saturated', 'unsaturated', 'empty', 'drain', 'error']) {
      // Listed differences: async also says `drain` when tasks wait or run, and async 3 no `error` after a kill.
      const isIdle = () => !queue.length() && !queue.running();
      const handler = (...args) =>
        (isExact || (event === 'drain' ? isIdle() : !(event === 'error' && isKilled))) &&
        stage.note(event, queue.running(), ...args);
      if (major === 3) queue[event](handler);
      else queue[event] = handler;
    }
    return plan.ticks.map((operations) => () => {
      operations.forEach(perform);
      noteState();
    });
  },
};

module.exports = { queues };
