'use strict';
const { getEventListeners } = require('node:events');
const { PassThrough } = require('node:stream');
const fc = require('fast-check');
const {
  async,
  expect,
  failure,
  viaCallback,
  manual,
  turns,
  upTo,
  cursor,
  sinon,
  escaping,
} = require('../support');

const boom = new Error('boom');
const LIMITED = Object.keys(async).filter((name) => /^(?!rate).+Limit$/.test(name));

/** Runs any of the functions that take a limit, over `count` items. */
function run(name, count, options, fn, callback) {
  const tasks = upTo(count).map((n) => (done) => fn(n, done));
  if (name === 'auto') return async.auto({ ...tasks }, options, callback);
  if (name === 'parallelLimit') return async.parallelLimit(tasks, options, callback);
  const iteratee = (...args) => fn(args[0], args.at(-1));
  return async[name](name === 'timesLimit' ? count : upTo(count), options, iteratee, callback);
}

describe('options in place of a limit', () => {
  for (const name of [...LIMITED, 'auto']) {
    it(`${name} obeys concurrency, signal and onProgress`, () => {
      const controller = new AbortController();
      const [task, final, onProgress] = [manual(), sinon.spy(), sinon.spy()];
      run(name, 5, { concurrency: 2, signal: controller.signal, onProgress }, task, final);
      task.end(0, null, /^(every|all)/.test(name));
      controller.abort(boom);
      task.end(1, null);
      expect(task.items()).to.eql([0, 1, 2]);
      expect(final.args.map(([error]) => error)).to.eql([boom]);
      expect(onProgress.args).to.eql([[{ done: 1, total: 5 }]]);
      expect(getEventListeners(controller.signal, 'abort')).to.eql([]);
    });

    it(`${name} runs nothing under a signal that has aborted, and names a bad option`, async () => {
      expect(await failure(run(name, 2, { signal: AbortSignal.abort(boom) }, expect.fail))).to.equal(boom);
      for (const [key, value] of Object.entries({
        concurency: 2,
        errors: 'some',
        signal: {},
        onProgress: 1,
        constructor: 1,
      })) {
        expect(() => run(name, 2, { [key]: value }, expect.fail, expect.fail)).to.throw(
          TypeError,
          new RegExp(`option ${key}`),
        );
      }
      expect(() => run(name, 2, { concurrency: undefined }, expect.fail, expect.fail)).to.throw(
        RangeError,
        'concurrency',
      );
    });
  }

  it('closes a stream that is waiting for data when the signal aborts', async () => {
    const controller = new AbortController();
    const stream = new PassThrough();
    const ended = failure(async.eachLimit(stream, { signal: controller.signal }, async () => {}));
    await turns();
    controller.abort(0);
    expect(await ended).to.be.an('error');
    expect(stream.destroyed).to.equal(true);
  });

  it('removes its listener after success and after a cancellation', async () => {
    const { signal } = new AbortController();
    await async.eachLimit([1], { signal }, async () => {});
    async.eachLimit([1], { signal }, (_, callback) => callback(false), expect.fail);
    async.auto({ a: (callback) => callback(false) }, { signal }, expect.fail);
    expect(getEventListeners(signal, 'abort')).to.eql([]);
  });

  it("with errors: 'wait' reports the first error once the running tasks have ended", () => {
    const [task, final, source] = [manual(), sinon.spy(), cursor(9)];
    async.mapLimit(source, { concurrency: 3, errors: 'wait' }, task, final);
    task.end(1, boom);
    task.end(0, new Error('second'));
    expect([final.called, source.closed]).to.eql([false, true]);
    task.end(2, null, 'late');
    expect(task.items()).to.eql([0, 1, 2]);
    expect(final.args).to.eql([[boom, [undefined, undefined, 'late']]]);
  });

  it("with errors: 'all' reports which items failed, thrown ones too, beside the other results", async () => {
    const iteratee = (n, callback) => {
      if (n === 3) throw boom;
      setImmediate(callback, n === 1 ? 'refused' : null, n === 1 ? undefined : n * 10);
    };
    const error = await failure(async.mapLimit([0, 1, 2, 3], { errors: 'all' }, iteratee));
    expect(error).to.be.instanceOf(AggregateError);
    expect(error.errors).to.eql(['refused', boom]);
    expect(error.failures).to.eql([
      { key: 1, item: 1, error: 'refused' },
      { key: 3, item: 3, error: boom },
    ]);
    expect(error.results).to.eql([0, undefined, 20, undefined]);
  });

  it("with errors: 'all' keeps failed items out of a rejection, and runs what does not depend on a failure", async () => {
    const failsAt2 = async (n) => (n === 2 ? Promise.reject(boom) : n > 2);
    expect((await failure(async.rejectLimit([1, 2, 3], { errors: 'all' }, failsAt2))).results).to.eql([1]);
    const tasks = { a: (callback) => callback(boom), b: ['a', expect.fail], c: async () => 3 };
    const error = await failure(async.auto(tasks, { errors: 'all', concurrency: 1 }));
    expect([error.failures.map(({ key }) => key), error.results]).to.eql([['a'], { c: 3 }]);
  });

  it('knows the total of a Set and not of a generator, and fails with what onProgress throws', async () => {
    const totals = [];
    const onProgress = ({ total }) => totals.push(total);
    for (const source of [new Set([1]), cursor(1)])
      await async.eachLimit(source, { onProgress }, async () => {});
    expect(totals).to.eql([1, undefined]);
    expect(
      await viaCallback(async.eachLimit, [1], { onProgress: sinon.stub().throws(boom) }, async () => {}),
    ).to.eql([boom]);
  });

  it('ends once and never passes its limit, under any schedule of ends, failures and aborts', () => {
    const step = fc.record({
      pick: fc.nat(9),
      event: fc.constantFrom('succeed', 'succeed', 'succeed', 'fail', 'abort'),
    });
    const plan = fc.tuple(
      fc.constantFrom('mapLimit', 'parallelLimit', 'auto'),
      fc.nat(8),
      fc.integer({ min: 1, max: 3 }),
      fc.constantFrom('first', 'wait', 'all'),
      fc.array(step),
    );
    const property = fc.property(plan, ([name, count, concurrency, errors, steps]) => {
      const controller = new AbortController();
      const running = [];
      let ends = 0;
      const start = (_, callback) => {
        expect(running.push(callback)).to.be.at.most(concurrency);
        expect([ends, controller.signal.aborted]).to.eql([0, false]);
      };
      run(name, count, { concurrency, errors, signal: controller.signal }, start, () => {
        ends++;
        if (errors === 'wait') expect(running).to.eql([]);
      });
      for (const { pick, event } of steps) {
        if (event === 'abort') controller.abort();
        else running.splice(pick % running.length, 1)[0]?.(event === 'fail' ? boom : null);
      }
      while (running.length) running.pop()(null);
      expect(ends).to.equal(1);
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});

describe('an iterator', () => {
  const iterable = (methods) => ({ [Symbol.iterator]: () => ({ next: () => ({ value: 1 }), ...methods }) });

  it('fails the call if it throws on being closed', async () => {
    expect(
      await failure(async.someSeries(iterable({ return: sinon.stub().throws(boom) }), async () => true)),
    ).to.equal(boom);
  });

  it('fails the call with an Error if it throws something falsy', async () => {
    const next = () => {
      throw undefined;
    };
    expect(await failure(async.each(iterable({ next }), expect.fail))).to.be.an('error');
  });

  it('is closed when an iteratee throws', () => {
    const source = cursor(3);
    expect(() => async.eachSeries(source, sinon.stub().throws(boom), expect.fail)).to.throw(boom);
    expect(source.closed).to.equal(true);
  });

  it('that is async gives a throw of the iteratee to the callback, and lets one of the callback surface', async () => {
    const stream = async function* () {
      yield 1;
    };
    expect(await viaCallback(async.each, stream(), sinon.stub().throws(boom))).to.eql([boom]);
    const escaped = await escaping(() =>
      async.each(stream(), (_, callback) => callback(), sinon.stub().throws(boom)),
    );
    expect(escaped).to.eql({ uncaught: [boom], unhandled: [] });
  });
});

describe('a task that throws, under options', () => {
  const plans = fc.record({
    culprit: fc.nat(2),
    errors: fc.constantFrom('first', 'wait', 'all'),
    thrown: fc.constantFrom(boom, undefined, 0),
    answersFirst: fc.boolean(),
  });

  async function drain(stream) {
    for await (const result of stream) void result;
  }

  for (const name of [...LIMITED, 'auto', 'mapStream']) {
    it(`${name} fails, waits as asked and keeps no listener`, () =>
      fc.assert(
        fc.asyncProperty(plans, async ({ culprit, errors, thrown, answersFirst }) => {
          const { signal } = new AbortController();
          const result = /^(every|all)/.test(name);
          let running = 0;
          function task(n, done) {
            if (n !== culprit) return (running++, setImmediate(() => (running--, done(null, result))));
            if (answersFirst) done(null, result);
            throw thrown;
          }
          const call = run(name, 5, { concurrency: 3, errors, signal }, task);
          expect(await failure(name === 'mapStream' ? drain(call) : call)).to.be.an.instanceOf(Error);
          if (errors !== 'first') expect(running).to.equal(0);
          expect(getEventListeners(signal, 'abort')).to.eql([]);
        }),
        { seed: 20, numRuns: 30 },
      ));
  }

  it('is a failure for an item of an async iterable, even if it is falsy', async () => {
    async function* items() {
      yield 1;
    }
    const [error] = await viaCallback(async.each, items(), () => {
      throw undefined;
    });
    expect(error).to.be.an.instanceOf(Error);
  });

  it('propagates and ends a call that has a callback, if the task has called back', () => {
    const { signal } = new AbortController();
    const final = sinon.spy();
    const task = (n, done) => {
      done();
      throw boom;
    };
    expect(() => async.eachLimit([1, 2], { concurrency: 1, signal }, task, final)).to.throw(boom);
    expect([final.args, getEventListeners(signal, 'abort')]).to.eql([[[boom]], []]);
  });
});
