'use strict';
const { AsyncLocalStorage } = require('node:async_hooks');
const { getEventListeners } = require('node:events');
const fc = require('fast-check');
const {
  versions,
  async,
  expect,
  failure,
  viaCallback,
  escaping,
  fakeClock,
  manual,
  sinon,
  turns,
  upTo,
} = require('../support');

const boom = new Error('boom');
const KINDS = ['queue', 'priorityQueue', 'cargo', 'cargoQueue'];

for (const [version, library] of Object.entries(versions)) {
  for (const kind of KINDS.filter((name) => library[name])) {
    const make = (worker) => library[kind](worker, 1, 1);
    const push = (queue, task, callback) =>
      kind === 'priorityQueue' ? queue.push(task, 0, callback) : queue.push(task, callback);

    describe(`${version} ${kind}`, () => {
      it('takes a worker of any style, and gives a promise for a push without a callback', async () => {
        for (const worker of [
          async () => 'done',
          () => Promise.resolve('done'),
          (_, callback) => callback(null, 'done'),
        ]) {
          expect(await push(make(worker), 1)).to.equal('done');
        }
        expect(
          await Promise.all(
            push(
              make((_, callback) => callback(null, 1, 2)),
              [1],
            ),
          ),
        ).to.eql([[1, 2]]);
      });

      it('raises no unhandled rejection for a failed push without a callback', async () => {
        const escaped = await escaping(
          () =>
            void push(
              make((_, callback) => callback(boom)),
              1,
            ),
        );
        expect(escaped).to.eql({ uncaught: [], unhandled: [] });
      });

      it('says drain only when nothing waits or runs', async () => {
        const [worker, drain] = [manual(), sinon.spy()];
        const queue = Object.assign(make(worker), { drain });
        push(queue, []);
        push(queue, 1);
        await turns(2);
        expect(drain.callCount).to.equal(0);
        worker.calls[0].callback();
        expect(drain.callCount).to.equal(1);
      });

      it('starts more as soon as concurrency is raised, and refuses one that is no number', async () => {
        const queue = make(manual());
        push(queue, upTo(5));
        await turns(2);
        queue.concurrency = 3;
        await turns();
        expect([queue.running(), queue.concurrency]).to.eql([3, 3]);
        expect(() => (queue.concurrency = NaN)).to.throw(RangeError, 'concurrency');
        queue.concurrency = 0;
      });

      it('goes on after a worker, a callback or a handler throws', async () => {
        const worker = (task, callback) => {
          if (String(task) === 'worker') throw boom;
          setImmediate(callback);
        };
        const queue = Object.assign(make(worker), { drain: sinon.stub().throws(boom) });
        const [failed, last] = [sinon.spy(), sinon.spy()];
        const escaped = await escaping(() => {
          push(queue, 'worker', failed);
          push(queue, 'callback', sinon.stub().throws(boom));
          push(queue, 'last', last);
          return turns(6);
        });
        expect([failed.args, last.callCount, queue.idle()]).to.eql([[[boom]], 1, true]);
        expect(escaped.uncaught).to.have.length.within(2, 3).and.include(boom);
      });

      it('settles the promises of the tasks that kill drops, and leaves their callbacks uncalled', async () => {
        const [worker, running] = [manual(), sinon.spy()];
        const queue = make(worker);
        push(queue, 'running', running);
        push(queue, 'dropped', expect.fail);
        const promise = push(queue, 'promised');
        await turns(2);
        queue.kill();
        worker.calls[0].callback(null);
        if (version === 'main') expect(await promise).to.equal(undefined);
        else expect((await failure(promise)).name).to.equal('AbortError');
        expect([running.callCount, worker.calls.length]).to.eql([1, 1]);
      });

      it('throws at a second callback, with its error as the cause', async () => {
        const worker = manual();
        push(make(worker), 1);
        await turns(2);
        worker.calls[0].callback();
        expect(() => worker.calls[0].callback(boom))
          .to.throw('Callback was already called.')
          .with.property('cause', boom);
      });

      it('passes many synchronous tasks without overflowing the stack', async () => {
        const count = kind === 'queue' ? 1e6 : 30_000;
        let ended = 0;
        const queue = make((_, callback) => callback());
        await new Promise((drain) => push(Object.assign(queue, { drain }), upTo(count), () => ended++));
        expect(ended).to.equal(count);
      });

      it('has methods that work when detached', async () => {
        const { push: add, pause, resume, length, running, idle, kill, workersList } = make(manual());
        pause();
        add([1, 2]);
        resume();
        await turns(2);
        expect([length(), running(), idle(), workersList().length]).to.eql([1, 1, false, 1]);
        kill();
        expect(length()).to.equal(0);
      });

      it('refuses a size that would stall it, and a callback that is no function', () => {
        for (const size of [-1, 'many'])
          expect(() => library[kind](manual(), size)).to.throw(RangeError, kind);
        if (kind !== 'cargo')
          expect(() => library[kind](manual(), 0)).to.throw('Concurrency must not be zero');
        expect(() => push(make(manual()), 1, 'callback')).to.throw('task callback must be a function');
      });
    });
  }
}

describe('the queues of the main entry', () => {
  it('reject pushAsync with an error, a throw or a kill, the last without an unhandled rejection', async () => {
    const escaped = await escaping(async () => {
      expect(await failure(async.queue((_, callback) => callback(boom)).unshiftAsync(1))).to.equal(boom);
      expect(await failure(async.priorityQueue(sinon.stub().throws(boom)).pushAsync(1))).to.equal(boom);
      const queue = async.queue(expect.fail);
      const [removed] = queue.pushAsync([1, 2]);
      queue.remove(({ data }) => data === 1);
      queue.kill();
      expect(await failure(removed)).to.include({ name: 'AbortError', code: 'ABORT_ERR' });
    });
    expect(escaped).to.eql({ uncaught: [], unhandled: [] });
  });

  it('let each event be awaited, by several at once, beside its handler', async () => {
    const queue = async.queue(async (task) => task === 'bad' && Promise.reject(boom));
    const handler = sinon.spy();
    queue.drain(handler);
    const events = ['saturated', 'unsaturated', 'empty', 'drain', 'drain'].map((name) => queue[name]());
    const failed = failure(queue.error());
    queue.push(['good', 'bad']);
    await Promise.all(events);
    await queue.push('more');
    expect([await failed, handler.callCount]).to.eql([boom, 2]);
  });

  it('take an assigned handler for every event, and null for none', async () => {
    const queue = async.queue((_, callback) => callback(boom));
    const fired = [];
    for (const name of ['saturated', 'unsaturated', 'empty', 'drain', 'error'])
      queue[name] = () => fired.push(name);
    await queue.push(1);
    expect(fired).to.eql(['empty', 'saturated', 'error', 'unsaturated', 'drain']);
    queue.drain = null;
    await queue.push(1);
    expect(fired.at(-1)).to.equal('unsaturated');
  });

  it('list the running tasks in their order of starting, in an array that stays current', async () => {
    const worker = manual();
    const queue = async.queue(worker, 4);
    queue.push(upTo(4));
    await turns();
    worker.end(0);
    const list = queue.workersList();
    worker.end(2);
    expect(list.map((task) => task.data)).to.eql([1, 3]);
  });

  it('complete onIdle at once when idle, and else after the last task or a kill', async () => {
    const [worker, idle] = [manual(), sinon.spy()];
    const queue = async.queue(worker);
    expect(await viaCallback(queue.onIdle)).to.eql([null]);
    queue.push([1, 2]);
    queue.onIdle(idle);
    await turns();
    queue.kill();
    expect(idle.called).to.equal(false);
    worker.end(1);
    expect(idle.callCount).to.equal(1);
  });

  it('fail a push beyond maxLength, in silence never', async () => {
    const queue = async.queue(manual(), { maxLength: 1 });
    queue.push('fits');
    const refusals = [
      viaCallback(queue.push, 1).then(([error]) => error),
      failure(queue.pushAsync(2)),
      failure(queue.push(3)),
    ];
    const handler = sinon.spy();
    queue.error(handler);
    const told = queue.push(4);
    for (const error of await Promise.all(refusals)) expect(error.code).to.equal('ERR_QUEUE_FULL');
    expect([await told, handler.args.map(([, task]) => task)]).to.eql([undefined, [1, 2, 3, 4]]);
  });

  it('give room to many producers that wait on ready without refusing one', async () => {
    const done = [];
    const queue = async.queue((task, callback) => setImmediate(callback, null, done.push(task)), {
      concurrency: 2,
      maxLength: 3,
    });
    queue.error(expect.fail);
    queue.ready();
    await async.times(10, async () => {
      for (let n = 0; n < 10; n++) await queue.ready().then(() => void queue.push(n));
    });
    await queue.onIdle();
    expect(done).to.have.length(100);
  });

  it('fail the waiting and all later tasks when the signal aborts, and let the running ones report', async () => {
    const controller = new AbortController();
    const [worker, onProgress] = [manual(), sinon.spy()];
    const queue = async.priorityQueue(worker, { signal: controller.signal, maxLength: 2, onProgress });
    const running = queue.pushAsync('running');
    await turns();
    const waiting = [
      failure(queue.pushAsync('a')),
      viaCallback(queue.push, 'b', 0).then(([error]) => error),
      failure(queue.ready()),
    ];
    controller.abort(boom);
    expect(await Promise.all([...waiting, failure(queue.pushAsync('later'))])).to.eql([
      boom,
      boom,
      boom,
      boom,
    ]);
    worker.end('running', null, 'result');
    expect([await running, onProgress.lastCall.args]).to.eql(['result', [{ done: 4, total: 4 }]]);
    expect(getEventListeners(controller.signal, 'abort')).to.eql([]);
  });

  it('run the worker and the callback in the context of the push', async () => {
    const storage = new AsyncLocalStorage();
    const queue = async.queue((_, callback) => setImmediate(callback, null, storage.getStore()), {
      context: true,
    });
    const push = (name) =>
      new Promise((resolve) => queue.push(1, (_, inWorker) => resolve([name, inWorker, storage.getStore()])));
    const seen = await Promise.all([
      storage.run('a', push, 'a'),
      storage.run('b', push, 'b'),
      storage.run('c', queue.pushAsync, 1),
    ]);
    expect(seen).to.eql([['a', 'a', 'a'], ['b', 'b', 'b'], 'c']);
  });

  it('name a bad option', () => {
    for (const options of [
      { errors: 'all' },
      { maxWait: 5 },
      { maxLength: 0 },
      { context: 'yes' },
      { concurrency: NaN },
    ]) {
      expect(() => async.queue(manual(), options)).to.throw(`option ${Object.keys(options)[0]}`);
    }
  });

  it('settle every task once and pass no limit, under any schedule of pushes, ends and aborts', () => {
    const step = fc.constantFrom(
      'push',
      'push',
      'push',
      'succeed',
      'fail',
      'turn',
      'turn',
      'pause',
      'resume',
      'abort',
    );
    const size = fc.integer({ min: 1, max: 3 });
    const property = fc.asyncProperty(
      fc.constantFrom('queue', 'cargoQueue'),
      size,
      size,
      fc.array(step, { maxLength: 40, size: 'max' }),
      async (kind, concurrency, maxLength, steps) => {
        const controller = new AbortController();
        const [running, settled] = [[], []];
        let most = 0;
        const queue = async[kind]((_, callback) => void (most = Math.max(most, running.push(callback))), {
          concurrency,
          maxLength,
          signal: controller.signal,
        });
        const actions = {
          push() {
            const index = settled.push(0) - 1;
            queue.push(index, () => settled[index]++);
          },
          succeed: () => running.shift()?.(null),
          fail: () => running.pop()?.(boom),
          turn: turns,
          pause: queue.pause,
          resume: queue.resume,
          abort: () => controller.abort(),
        };
        for (const name of [...steps, 'resume']) {
          if (name === 'turn') await turns();
          else actions[name]();
          expect(queue.length()).to.be.at.most(maxLength);
        }
        do await turns().then(actions.succeed);
        while (!queue.idle());
        expect(settled).to.eql(settled.map(() => 1));
        expect(most).to.be.at.most(concurrency);
      },
    );
    return fc.assert(property, { seed: 5, numRuns: 300 });
  });
});

describe('a cargo with maxWait', () => {
  function held(options) {
    const clock = fakeClock();
    const batches = [];
    const cargo = async.cargo(async (batch) => batches.push([clock.now, ...batch]), {
      maxWait: 100,
      ...options,
    });
    return { clock, batches, cargo };
  }

  it('holds a batch until it is full or its oldest task is that old', async () => {
    const { clock, batches, cargo } = held({ payload: 3 });
    cargo.push('a');
    await clock.tickAsync(60);
    cargo.push(['b', 'c', 'd']);
    await clock.tickAsync(50);
    cargo.unshift('e');
    expect([...cargo]).to.eql(['e', 'd']);
    await clock.tickAsync(500);
    expect(batches).to.eql([
      [60, 'a', 'b', 'c'],
      [160, 'e', 'd'],
    ]);
  });

  it('does not hold a batch that maxLength keeps from growing', async () => {
    const { clock, batches, cargo } = held({ maxLength: 2 });
    cargo.push(['a', 'b']);
    await clock.tickAsync(0);
    expect(batches).to.eql([[0, 'a', 'b']]);
  });

  it('releases its timer when it is emptied', async () => {
    const { clock, cargo } = held();
    cargo.push('a');
    await clock.tickAsync(1);
    cargo.remove(({ data }) => data === 'a');
    expect(clock.countTimers()).to.equal(0);
  });

  it('takes options beside a number', () => {
    expect(async.cargoQueue(manual(), 3, { payload: 4 })).to.include({ concurrency: 3, payload: 4 });
    expect(async.cargoQueue(manual(), { concurrency: 3 }, 4)).to.include({ concurrency: 3, payload: 4 });
  });
});
