'use strict';
// Generators of programs. Each has `plan(major)`, an arbitrary of plain data, and `run(plan, library, stage, major)`.
const fc = require('fast-check');

const value = fc.constantFrom(0, 1, 2, 3, true, false, 'a', 'b', null, undefined, [7, 8], []);
const error = fc.oneof(
  { weight: 14, arbitrary: fc.constant(null) },
  { weight: 3, arbitrary: fc.constant(undefined) },
  { weight: 2, arbitrary: fc.constantFrom('first', 'second').map((message) => new Error(message)) },
  { weight: 1, arbitrary: fc.constant(false) },
);
const outcome = fc.oneof(
  { weight: 8, arbitrary: fc.tuple(error, value) },
  { weight: 1, arbitrary: fc.constant([]) },
  {
    weight: 2,
    arbitrary: fc.tuple(error, fc.array(value, { maxLength: 3 })).map(([first, rest]) => [first, ...rest]),
  },
);
const behaviour = fc.record({ later: fc.boolean(), outcome });
const behaviours = fc.array(behaviour, { maxLength: 6 });
const some = fc.array(behaviour, { minLength: 1, maxLength: 6 });
const sometimes = fc.constantFrom(false, false, false, true);
const asyncIn = (major) => (major > 1 ? sometimes : fc.constant(false));
const limitIn = (major) =>
  fc.constantFrom(1, 2, 3, 10, 1.5, '2', Infinity, ...(major === 3 ? [1, 2] : []), 0);

const collections = {
  array: (items) => items,
  arrayLike: (items) => ({ ...items, length: items.length }),
  object: (items) => Object.fromEntries(items.map((item, index) => [`key${index}`, item])),
  nothing: () => null,
  set: (items) => new Set(items),
  generator: (items) => items.values(),
  async *asyncGenerator(items) {
    yield* items;
  },
};
const kindIn = (major) => fc.constantFrom('array', ...Object.keys(collections).slice(0, [0, 5, 6, 7][major]));
const namesIn = (major, pattern) =>
  fc.constantFrom(...Object.keys(require(`async${major}`)).filter((name) => pattern.test(name)));

/** Calls `fn` with a final callback, or in async 3 sometimes without. */
function finishing(plan, stage, fn, ...args) {
  if (!plan.awaited) return void fn(...args, stage.final());
  fn(...args).then(stage.final('resolved'), stage.final('rejected'));
}

const common = (major) => ({
  isAsync: asyncIn(major),
  awaited: major === 3 ? sometimes : fc.constant(false),
});
const cycling = (list) => {
  let calls = 0;
  return () => list[calls++ % list.length];
};

const overCollection = {
  plan: (major) =>
    fc.record({
      name: namesIn(
        major,
        /^(each|forEach|map|filter|select|reject|detect|find|some|any|every|all|concat|flatMap|groupBy|sortBy|reduce|fold|inject|transform|times)/,
      ),
      kind: kindIn(major),
      limit: limitIn(major),
      behaviours,
      ...common(major),
    }),
  run(plan, library, stage, major) {
    const { name } = plan;
    // The releases crash on anything else here.
    const listOnly = /Right|foldr/.test(name) || (major === 1 && name === 'sortBy');
    const numbers = plan.behaviours.map((_, index) => index);
    const items = /^times/.test(name) ? numbers.length : collections[listOnly ? 'array' : plan.kind](numbers);
    const folds = /reduce|fold|inject/.test(name);
    const dropsError = major === 1 && /^(filter|select|reject|detect|some|any|every|all)/.test(name);
    const behaviourOf = (first, second) => {
      const chosen = plan.behaviours[folds || name === 'transform' ? second : first];
      return dropsError ? { ...chosen, outcome: chosen.outcome.slice(1) } : chosen;
    };
    const middle = /Limit/.test(name) ? [plan.limit] : folds ? ['memo'] : [];
    finishing(plan, stage, library[name], items, ...middle, stage.task('iteratee', behaviourOf, plan));
  },
};

const overTasks = {
  plan: (major) =>
    fc.record({
      name: namesIn(major, /^(parallel|series|waterfall|race|tryEach|seq|compose|applyEach)/),
      kind: kindIn(major).filter((kind) => kind !== 'nothing'),
      limit: limitIn(major),
      styles: fc.array(asyncIn(major), { minLength: 6, maxLength: 6 }),
      behaviours,
      ...common(major),
    }),
  run(plan, library, stage, major) {
    const fn = library[plan.name];
    const tasks = plan.behaviours.map((chosen, index) =>
      stage.task(index, () => chosen, { isAsync: plan.styles[index] }),
    );
    if (/seq|compose/.test(plan.name)) return finishing(plan, stage, fn(...tasks), 'input');
    const given = collections[plan.kind](tasks);
    if (!/applyEach/.test(plan.name))
      return finishing(plan, stage, fn, given, ...(/Limit/.test(plan.name) ? [plan.limit] : []));
    if (major === 3) finishing(plan, stage, fn(given, 'input'));
    else if (plan.isAsync) finishing(plan, stage, fn(given), 'input');
    else finishing(plan, stage, fn, given, 'input');
  },
};

const graph = {
  plan: (major) =>
    fc.record({
      tasks: fc.array(
        fc.record({
          behaviour,
          rank: fc.nat(9),
          needs: fc.uniqueArray(fc.nat(6), { maxLength: 3 }),
          isAsync: asyncIn(major),
        }),
        { minLength: 1, maxLength: 7 },
      ),
      limit: fc.constantFrom([], [1], [2], [0]),
      ...common(major),
    }),
  run(plan, library, stage, major) {
    const entries = plan.tasks.map(({ behaviour: chosen, rank, needs, isAsync }, index) => {
      const task = stage.task(index, () => chosen, { isAsync, callbackFirst: major === 1 });
      const earlier = needs.filter((other) => plan.tasks[other]?.rank < rank).map((other) => `task${other}`);
      return [`task${index}`, earlier.length || rank % 2 ? [...earlier, task] : task];
    });
    finishing(plan, stage, library.auto, Object.fromEntries(entries), ...plan.limit);
  },
};

const loops = {
  plan: (major) =>
    fc.record({
      name: namesIn(major, /^(whilst|until|during|do[A-Z]|forever)/),
      rounds: fc.nat(4),
      body: some,
      tests: fc.array(fc.record({ later: fc.boolean(), error }), { minLength: 1, maxLength: 3 }),
      ...common(major),
    }),
  run(plan, library, stage, major) {
    const { name } = plan;
    const nextBody = cycling(plan.body);
    const nextTest = cycling(plan.tests);
    let left = plan.rounds;
    if (name === 'forever') {
      const last = { later: false, outcome: [new Error('enough')] };
      return finishing(
        plan,
        stage,
        library.forever,
        stage.task('body', () => (left-- ? nextBody() : last), plan),
      );
    }
    const answer = () => left-- > 0 !== /until/i.test(name);
    const direct = (...args) => (stage.note('test', ...args), answer());
    const byCallback = () => {
      const { later, error: failure } = nextTest();
      return { later, outcome: [failure, answer()] };
    };
    const test = major < 3 && !/during/i.test(name) ? direct : stage.task('test', byCallback, plan);
    const body = stage.task('body', nextBody, plan);
    finishing(plan, stage, library[name], ...(/^do/.test(name) ? [body, test] : [test, body]));
  },
};

const failing = fc.record({ later: fc.boolean(), outcome: fc.tuple(fc.constant(new Error('again')), value) });

const retries = {
  plan: (major) =>
    fc.record({
      options: fc.constantFrom(
        [],
        [1],
        [3],
        [{ times: 4, interval: 15 }],
        [{ times: 3, filtered: true }],
        [{ growing: true }],
      ),
      attempts: fc.array(fc.oneof(failing, behaviour), { minLength: 1, maxLength: 5 }),
      wrapped: fc.boolean(),
      ...common(major),
    }),
  run(plan, library, stage, major) {
    const options = plan.options.map((given) => {
      if (given.filtered)
        return {
          ...given,
          errorFilter: (failure) => (stage.note('filter', failure), failure.message === 'again'),
        };
      return given.growing ? { interval: (count) => (stage.note('interval', count), count * 10) } : given;
    });
    const task = stage.task('attempt', cycling(plan.attempts), { ...plan, callbackFirst: major === 1 });
    if (!plan.wrapped) finishing(plan, stage, library.retry, ...options, task);
    else if (major === 1) library.retry(...options, task)(stage.final(), 'results');
    else library.retryable(...options, task)('input', stage.final());
  },
};

const wrappers = {
  plan: (major) =>
    fc.record({
      name: namesIn(major, /^(memoize|reflect|ensureAsync|timeout|constant|asyncify|setImmediate|nextTick)$/),
      keys: fc.array(fc.tuple(fc.constantFrom(1, '1', 2, 'toString'), fc.boolean()), {
        minLength: 1,
        maxLength: 5,
      }),
      behaviours: some,
      isAsync: asyncIn(major),
    }),
  run(plan, library, stage) {
    const { name } = plan;
    const next = cycling(plan.behaviours);
    const returning = () => {
      const [failure, result] = next().outcome;
      if (failure) throw failure;
      return plan.isAsync ? Promise.resolve(result) : result;
    };
    const fn = { constant: 'value', asyncify: returning }[name] ?? stage.task('fn', next, plan);
    const wrapped = /^(setImmediate|nextTick)$/.test(name)
      ? (key, callback) => library[name](callback, key)
      : library[name](fn, ...(name === 'timeout' ? [15] : []));
    const calls = plan.keys.map(([key, now], index) => {
      const call = () => {
        if (name === 'constant') wrapped(stage.final(`final ${index}`));
        else wrapped(key, stage.final(`final ${index}`));
        stage.note('memo', wrapped.memo);
      };
      return now ? void call() : call;
    });
    return calls.filter(Boolean);
  },
};

const operation = fc.record({
  name: fc.constantFrom(
    'push',
    'push',
    'push',
    'pushMany',
    'pushNone',
    'unshift',
    'pause',
    'resume',
    'resume',
    'remove',
    'kill',
    'narrow',
  ),
  priority: fc.constantFrom(0, 1, 2, -1, undefined),
});

const queues = {
  plan: (major) =>
    fc.record({
      name: namesIn(major, /^(queue|priorityQueue|cargo|cargoQueue)$/),
      sizes: fc.tuple(fc.constantFrom(1, 2, 3, 5, undefined), fc.constantFrom(1, 2, undefined)),
      ticks: fc.array(fc.array(operation, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 7 }),
      inCallbacks: fc.array(fc.option(operation, { freq: 2 }), { maxLength: 5 }),
      listsTasks: fc.boolean(),
      behaviours: some,
      isAsync: asyncIn(major),
    }),
  run(plan, library, stage, major) {
    const queue = library[plan.name](stage.task('worker', cycling(plan.behaviours), plan), ...plan.sizes);
    const inCallbacks = [...plan.inCallbacks];
    let tasks = 0;

    function noteState() {
      stage.note('state', queue.length(), queue.running(), queue.idle(), queue.started, queue.paused);
      if (!plan.listsTasks) return;
      const waiting =
        major === 3
          ? [...queue]
          : major === 2
            ? queue._tasks.toArray()
            : queue.tasks.map((task) => task.data);
      stage.note(
        'tasks',
        waiting,
        queue.workersList().map((task) => task.data),
      );
    }

    function callback(...args) {
      stage.note(`callback of ${this.data}`, ...args);
      const next = inCallbacks.shift();
      if (next && next.name !== 'pushNone') perform(next);
    }

    function perform({ name, priority }) {
      const add = (method, data) =>
        queue[method]?.(data, ...(plan.name === 'priorityQueue' ? [priority] : []), callback);
      if (name === 'push' || name === 'unshift') add(name, tasks++);
      else if (name === 'pushMany') add('push', [tasks++, tasks++, tasks++]);
      else if (name === 'pushNone') add('push', []);
      else if (name === 'remove') queue.remove?.(({ data }) => (stage.note('remove', data), data % 2));
      else if (name === 'narrow') queue.concurrency = 1;
      else queue[name]();
      stage.note(name, queue.length());
    }

    for (const event of ['saturated', 'unsaturated', 'empty', 'drain', 'error']) {
      // A listed difference: async also says `drain` when tasks wait or run.
      const handler = (...args) =>
        (event !== 'drain' || queue.idle()) && stage.note(event, queue.running(), ...args);
      if (major === 3) queue[event](handler);
      else queue[event] = handler;
    }
    return plan.ticks.map((operations) => () => {
      operations.forEach(perform);
      noteState();
    });
  },
};

module.exports = { overCollection, overTasks, graph, loops, retries, wrappers, queues };
