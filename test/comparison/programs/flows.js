'use strict';
const fc = require('fast-check');
const parts = require('./parts');

const { behaviourIn, several, namesIn, manner, functionOf, finishing, cycling } = parts;

const taskOf = (line) => /^call \d+/.exec(line)?.[0];

const graph = {
  // A listed difference: 0.1 can run a task twice.
  goesWrong: (trace, at, { version }) =>
    version === '0.1.22' &&
    taskOf(trace[at]) &&
    trace.slice(0, at).some((line) => taskOf(line) === taskOf(trace[at])),
  plan: (subject) =>
    fc.record({
      tasks: fc.array(
        fc.record({
          behaviour: behaviourIn(subject),
          rank: fc.nat(9),
          needs: fc.uniqueArray(fc.nat(6), { maxLength: 3 }),
          isAsync: parts.asyncIn(subject),
        }),
        { minLength: 1, maxLength: 7 },
      ),
      // 1.5.0 takes a limit for the callback if there is none.
      limit: subject.version > '1.5.0' ? fc.constantFrom([], [1], [2], [0]) : fc.constant([]),
      // Where a release runs a graph that is wrong as far as it can, so must we.
      isWrong:
        subject.isExact || !subject.major ? fc.constantFrom(false, false, false, false, true) : parts.never,
      ...manner(subject),
    }),
  run(plan, library, stage, subject) {
    const entries = plan.tasks.map(({ behaviour, rank, needs, isAsync }, index) => {
      const task = stage.task(index, () => behaviour, { isAsync, callbackFirst: subject.major <= 1 });
      const earlier = needs
        .filter((other) => plan.isWrong || plan.tasks[other]?.rank < rank)
        .map((other) => `task${other}`);
      return [`task${index}`, earlier.length || rank % 2 ? [...earlier, task] : task];
    });
    finishing(
      plan,
      stage,
      functionOf(plan, library, subject, 'auto'),
      Object.fromEntries(entries),
      ...plan.limit,
    );
  },
};

const loops = {
  plan: (subject) =>
    fc.record({
      name: namesIn(subject, /^(whilst|until|during|do[A-Z]|forever)/),
      rounds: fc.nat(4),
      body: several(behaviourIn(subject)),
      tests: fc.array(fc.record({ later: fc.boolean(), error: parts.error }), { minLength: 1, maxLength: 3 }),
      ...manner(subject),
    }),
  run(plan, library, stage, subject) {
    const { name } = plan;
    const { major } = subject;
    const ending = { ...plan, awaited: plan.awaited && (major > 0 || name === 'forever') };
    const fn = functionOf(ending, library, subject);
    const nextBody = cycling(plan.body);
    const nextTest = cycling(plan.tests);
    let left = plan.rounds;
    if (name === 'forever') {
      const last = { later: false, outcome: [new Error('enough')] };
      return finishing(
        ending,
        stage,
        fn,
        stage.task('body', () => (left-- > 0 ? nextBody() : last), plan),
      );
    }
    const answer = () => left-- > 0 !== /until/i.test(name);
    const direct = (...args) => (stage.note('test', ...args), answer());
    const byCallback = () => {
      const { later, error } = nextTest();
      return { later, outcome: [error, answer()] };
    };
    const test = major < 3 && !/during/i.test(name) ? direct : stage.task('test', byCallback, plan);
    const body = stage.task('body', nextBody, plan);
    finishing(ending, stage, fn, ...(/^do/.test(name) ? [body, test] : [test, body]));
  },
};

const failing = fc.record({
  later: fc.boolean(),
  outcome: fc.tuple(fc.constant(new Error('again')), parts.value),
});

const SETTINGS = [
  [{ times: 4, interval: 15 }],
  [{ times: 3, filtered: true }],
  [{ growing: true }],
  [{ times: 3, factor: 1, name: 'database', minTimeout: 5 }],
];

const retries = {
  appliesTo: ({ release }) => !!release.retry,
  plan: (subject) =>
    fc.record({
      options: fc.constantFrom([], [1], [3], ...(subject.major ? SETTINGS : [['2']])),
      attempts: several(fc.oneof(failing, behaviourIn(subject, ['answersAndThrows']))),
      wrapped: fc.boolean(),
      ...manner(subject),
    }),
  run(plan, library, stage, subject) {
    const { major, isExact } = subject;
    const options = plan.options.map((given) => {
      const errorFilter = (failure) => (stage.note('filter', failure), failure.message === 'again');
      if (given.filtered) return { ...given, errorFilter };
      return given.growing ? { interval: (count) => (stage.note('interval', count), count * 10) } : given;
    });
    const throws = plan.attempts.some(({ habit }) => habit === 'answersAndThrows');
    const ending = { ...plan, awaited: plan.awaited && (isExact || !throws) };
    const task = stage.task('attempt', cycling(plan.attempts), { ...plan, callbackFirst: major <= 1 });
    if (!plan.wrapped)
      finishing(ending, stage, functionOf(ending, library, subject, 'retry'), ...options, task);
    else if (major <= 1) library.retry(...options, task)(stage.final('final', plan), 'results');
    else library.retryable(...options, task)('input', stage.final('final', plan));
  },
};

module.exports = { graph, loops, retries };
