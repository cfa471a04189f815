'use strict';
const fc = require('fast-check');
const { behaviourIn, several, namesIn, manner, functionOf, cycling } = require('./parts');

const wrappers = {
  plan: (subject) =>
    fc.record({
      name: namesIn(
        subject,
        /^(memoize|reflect|ensureAsync|timeout|constant|asyncify|apply|unmemoize|setImmediate|nextTick)$/,
      ),
      keys: fc.array(
        fc.tuple(fc.constantFrom(1, '1', 2, subject.version >= '1.5.2' ? 'toString' : 3), fc.boolean()),
        {
          minLength: 1,
          maxLength: 5,
        },
      ),
      behaviours: several(behaviourIn(subject, ['answersAndThrows'])),
      ...manner(subject),
    }),
  run(plan, library, stage, subject) {
    const { name } = plan;
    const { major, isExact } = subject;
    const next = cycling(plan.behaviours);
    const returning = () => {
      const [failure, result] = next().outcome;
      if (failure) throw failure;
      return plan.isAsync || plan.hasDefault ? Promise.resolve(result) : result;
    };
    // A second callback crashes `memoize`. With promises, a key whose call has thrown is tried anew.
    const behaviourOf = () => {
      const chosen = next();
      const isBarred =
        /answersTwice|passesThrowBack/.test(chosen.habit) || (!isExact && plan.keys.length > 1);
      return name === 'memoize' && isBarred ? { ...chosen, habit: undefined } : chosen;
    };
    const passesOn = /^(apply|unmemoize)$/.test(name);
    const style = { ...plan, isAsync: plan.isAsync && !passesOn };
    const fn = { constant: 'value', asyncify: returning }[name] ?? stage.task('fn', behaviourOf, style);
    const wrapped = /^(setImmediate|nextTick)$/.test(name)
      ? (key, callback) => void library[name](callback, key)
      : functionOf(plan, library, subject)(fn, ...(name === 'timeout' ? [15] : []));
    const calls = plan.keys.map(([key, now], index) => {
      const call = () => {
        const final = stage.final(`final ${index}`, plan);
        const returned = name === 'constant' ? wrapped(final) : wrapped(key, final);
        if (isExact) stage.awaiting(returned);
        if (subject.version === '0.1.22') return;
        // async 0.x keeps an `arguments` object.
        stage.note(
          'memo',
          major ? wrapped.memo : Object.entries(wrapped.memo ?? {}).map(([at, kept]) => [at, ...kept]),
        );
      };
      return now ? void call() : call;
    });
    return calls.filter(Boolean);
  },
};

module.exports = { wrappers };
