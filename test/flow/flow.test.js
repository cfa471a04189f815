'use strict';
const { getEventListeners } = require('node:events');
const {
  versions,
  async,
  expect,
  failure,
  viaCallback,
  fakeClock,
  sinon,
  upTo,
  manual,
} = require('../support');

const boom = new Error('boom');

describe('one flow', () => {
  it('mixes callback, async and promise-returning steps', async () => {
    const steps = [
      (callback) => callback(null, 1, 2),
      async (a, b) => a + b,
      (n) => Promise.resolve(n * 2),
      (n, callback) => callback(null, n, 'end'),
    ];
    expect(await async.waterfall(steps)).to.eql([6, 'end']);
    expect(await viaCallback(async.waterfall, steps)).to.eql([null, 6, 'end']);
  });

  it('recurses as async does for the first few hundred steps', () => {
    const order = [];
    async.waterfall(
      upTo(200).map((n) => (callback) => (callback(), order.push(n))),
      () => order.push('final'),
    );
    expect(order).to.eql(['final', ...upTo(200).reverse()]);
  });

  it('takes a promise-returning task in race and tryEach', async () => {
    expect(await async.race([() => new Promise(() => {}), () => Promise.resolve('won')])).to.equal('won');
    expect(await async.tryEach([() => Promise.reject(boom), () => Promise.resolve('second')])).to.equal(
      'second',
    );
    expect(await failure(async.tryEach([() => Promise.reject(boom)]))).to.equal(boom);
  });
});

describe('auto', () => {
  for (const [version, library] of Object.entries(versions)) {
    it(`in ${version} refuses any cycle before it runs a task`, () => {
      const tasks = {
        free: expect.fail,
        a: ['c', expect.fail],
        b: ['a', expect.fail],
        c: ['b', expect.fail],
      };
      expect(() => library.auto(tasks, expect.fail)).to.throw(/recursive dependency|cyclic dependencies/);
    });

    it(`in ${version} takes no concurrency as unlimited, and refuses one below 0`, async () => {
      expect(await viaCallback(library.auto, { a: async () => 1 }, undefined)).to.eql([null, { a: 1 }]);
      expect(await viaCallback(library.auto, {})).to.eql([null]);
      expect(() => library.auto({}, -1, expect.fail)).to.throw(RangeError, 'auto: concurrency');
    });
  }

  it('words a missing dependency as async does, and takes a number for a name', async () => {
    expect(() => async.auto({ a: ['b', 'c', expect.fail], b: expect.fail })).to.throw(
      'async.auto task `a` has a non-existent dependency `c` in b, c',
    );
    expect(await async.auto({ 1: async () => 1, b: [1, 1, async (results) => results[1]] })).to.eql({
      1: 1,
      b: 1,
    });
  });
});

describe('autoInject', () => {
  const base = { a: async () => 1, b: (callback) => callback(null, 2) };
  const sources = {
    'comments and a trailing comma': 'function (/* b, */ a, // )\n b, done,) { done(null, a + b) }',
    'defaults with brackets, strings and patterns':
      'async (a, b = f([1, 2], ")", /[/)],/g, 4 / 2, typeof /,/, {c: 1})) => a + b',
    'a default with a nested template': 'async (a, b = `x${[1, `)${2},`]},`) => a + b',
    'a method with a computed name': '({ async ["f" + (1)](a, b) { return a + b } }).f1',
    'a lone parameter': 'async b => b + 1',
    'an escape in a name': 'async (\\u0061, b) => a + b',
    'a promise from a plain function': '(a, b) => Promise.resolve(a + b)',
    'no parameter and a promise': 'function () { return Promise.resolve(3) }',
    'a rest parameter alone': '(...args) => args[0](null, 3)',
    'a bound function without dependencies': '((callback) => callback(null, 3)).bind(null)',
  };
  for (const [title, source] of Object.entries(sources)) {
    it(`reads ${title}`, async () => {
      expect((await async.autoInject({ ...base, sum: (0, eval)(`(${source})`) })).sum).to.equal(3);
    });
  }

  it('takes a usual callback name for the callback even if a task has that name', async () => {
    expect(await async.autoInject({ next: async () => 1, after: (next) => next(null, 2) })).to.eql({
      next: 1,
      after: 2,
    });
  });

  it('reads a very long parameter list', async () => {
    const task = (0, eval)(`(async (a,${' '.repeat(200_000)}b = "${'('.repeat(100_000)}") => a + b)`);
    expect((await async.autoInject({ ...base, task })).task).to.equal(3);
  });

  it('says when it cannot read the dependencies', () => {
    for (const tasks of [{ a: function () {} }, { a() {} }]) {
      expect(() => async.autoInject(tasks)).to.throw('could not parse args');
      expect(() => versions.v2.autoInject(tasks)).to.throw('require explicit parameters');
    }
    expect(() => async.autoInject({ a: ((_x, _done) => {}).bind(null) })).to.throw('could not parse args');
    expect(() => async.autoInject({ a: async ({ x }) => x })).to.throw(TypeError, 'task a must name');
  });
});

describe('the loops of the main entry', () => {
  it('take an old test that returns its result', async () => {
    const items = [1, 2, 3];
    expect(
      await async.whilst(
        () => items.length,
        async () => items.pop(),
      ),
    ).to.equal(1);
    expect(
      await async.until(
        () => items.length === 2,
        async () => items.push(0),
      ),
    ).to.equal(2);
    expect(
      await async.doWhilst(
        async () => items.push(0),
        (size) => size < 4,
      ),
    ).to.equal(4);
    expect(
      await async.doUntil(
        async () => items.push(0),
        (size) => Promise.resolve(size === 6),
      ),
    ).to.equal(6);
  });

  it('wait for a test that reaches its callback through arguments', async () => {
    const test = function () {
      return setImmediate(arguments[0], null, false);
    };
    expect(await viaCallback(async.whilst, test, expect.fail)).to.eql([null]);
  });

  it('reject with what forever throws in a later round', async () => {
    const task = sinon.stub().callsArg(0);
    task.onThirdCall().throws(boom);
    expect(await failure(async.forever((next) => task(next)))).to.equal(boom);
  });
});

describe('retry', () => {
  function attemptsAt(options) {
    const clock = fakeClock();
    const times = [];
    const ended = failure(async.retry(options, (callback) => (times.push(clock.now), callback(boom))));
    clock.runAll();
    return ended.then(() => times);
  }

  it('multiplies each wait by factor up to maxInterval, and calls onRetry', async () => {
    const onRetry = sinon.spy();
    expect(await attemptsAt({ times: 5, interval: 100, factor: 3, maxInterval: 500, onRetry })).to.eql([
      0, 100, 400, 900, 1400,
    ]);
    expect(onRetry.args).to.eql([100, 300, 500, 500].map((wait, index) => [boom, index + 1, wait]));
  });

  it('takes the jitter off each wait', async () => {
    sinon.stub(Math, 'random').returns(0.5);
    expect(await attemptsAt({ times: 2, interval: 100, jitter: 0.4 })).to.eql([0, 80]);
  });

  it('stops at an abort, and leaves no timer or listener', async () => {
    const clock = fakeClock();
    const controller = new AbortController();
    const ended = failure(
      async.retryable({ interval: 50, signal: controller.signal }, (callback) => callback('busy'))(),
    );
    controller.abort(boom);
    expect([await ended, clock.countTimers(), getEventListeners(controller.signal, 'abort')]).to.eql([
      boom,
      0,
      [],
    ]);
    expect(await failure(async.retry({ signal: controller.signal }, expect.fail))).to.equal(boom);
  });

  it('rejects with what a later attempt throws', async () => {
    const clock = fakeClock();
    const task = sinon.stub();
    task.onFirstCall().callsArgWith(0, 'busy').onSecondCall().throws(boom);
    const ended = failure(async.retry(task));
    clock.runAll();
    expect(await ended).to.equal(boom);
  });

  it("names a bad option, and leaves alone the keys that are the user's own", async () => {
    for (const options of [{ factor: 0 }, { jitter: 2 }, { maxInterval: -1 }, { onRetry: 1 }]) {
      expect(() => async.retry(options, expect.fail)).to.throw(`option ${Object.keys(options).at(-1)}`);
    }
    expect(await async.retry({ label: 'mine', factor: 2 }, async () => 1)).to.equal(1);
    for (const args of [[], [null, expect.fail], [3]])
      expect(() => async.retry(...args)).to.throw('Invalid arguments for async.retry');
  });

  it('as retryable takes a function for an argument where the task declares it', async () => {
    expect(await async.retryable(async (fn) => fn())(() => 'called')).to.equal('called');
    const task = manual();
    async.retryable({ arity: 2 }, (...args) => task(...args))(expect.fail);
    expect(task.items()).to.eql([expect.fail]);
  });
});
