'use strict';
const { getEventListeners } = require('node:events');
const v8 = require('node:v8');
const vm = require('node:vm');
const fc = require('fast-check');
const { async, escaping, expect, failure, fakeClock, manual, sinon, upTo } = require('../support');

const boom = new Error('boom');
const host = (url) => url[0];
const turn = () => new Promise((resolve) => setImmediate(resolve));
const ignore = () => {};

describe('limits by key', () => {
  it('start the best task whose key has room, whatever is pushed, ended and cancelled', async () => {
    const step = fc.oneof(
      fc.record({ key: fc.constantFrom('a', 'b', '__proto__'), priority: fc.nat(2) }),
      fc.record({ end: fc.nat() }),
      fc.record({ cancel: fc.nat() }),
      fc.record({ rerank: fc.nat(), priority: fc.nat(2) }),
    );
    const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 40 }), async (steps) => {
      const [started, expected, running] = [[], [], []];
      let waiting = [];
      const key = sinon.spy((task) => task.key);
      const worker = (task, callback) => void started.push(Object.assign(task, { callback }).id);
      const q = async.priorityQueue(worker, { concurrency: 3, key, perKey: 2 });
      for (const [id, { end, cancel, rerank, ...task }] of steps.entries()) {
        if (task.key) {
          waiting.push(Object.assign(task, { id, controller: new AbortController() }));
          q.pushAsync(task, task.priority, { signal: task.controller.signal });
        } else if (end >= 0) running.splice(end % running.length, 1)[0]?.callback();
        else if (cancel >= 0) waiting.splice(cancel % waiting.length, 1)[0]?.controller.abort();
        else if (waiting.length) {
          const chosen = Object.assign(waiting[rerank % waiting.length], task);
          expect(q.setPriority(chosen, task.priority)).to.equal(true);
        }
        await turn();
        const hasRoom = (each) => running.filter((other) => other.key === each.key).length < 2;
        waiting.sort((a, b) => a.priority - b.priority || a.id - b.id);
        for (let next; running.length < 3 && (next = waiting.find(hasRoom));) {
          waiting = waiting.filter((each) => each !== next);
          running.push(next);
          expected.push(next.id);
        }
        expect([started, [...q], q.length()]).to.eql([expected, waiting, waiting.length]);
      }
      expect(key.callCount).to.equal(steps.filter((each) => each.key).length);
    });
    await fc.assert(property, { seed: 31, numRuns: 40 });
  });

  it('run every task once, whatever priorities are no numbers', async () => {
    const priorities = fc.array(fc.constantFrom(0, 1, 2, NaN, 'soon', Infinity, -Infinity), {
      maxLength: 12,
    });
    const property = fc.asyncProperty(priorities, async (all) => {
      const started = [];
      const q = async.priorityQueue(async (id) => started.push(id), { key: (id) => id % 2, perKey: 1 });
      all.forEach((priority, id) => q.push(id, priority));
      await q.onIdle();
      expect(started).to.have.members(upTo(all.length));
    });
    await fc.assert(property, { seed: 4, numRuns: 60 });
  });

  it('leave the order of equal priorities as it is without options', async () => {
    const step = fc.record({ priority: fc.nat(2), rerank: fc.option(fc.nat(9)) });
    async function orderOf(steps, options) {
      const started = [];
      const q = async.priorityQueue(async (id) => started.push(id), options);
      steps.forEach(({ priority, rerank }, id) =>
        rerank === null ? q.push(id, priority) : q.setPriority(rerank, priority),
      );
      await q.onIdle();
      return started;
    }
    const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 30 }), async (steps) => {
      const plain = await orderOf(steps, 1);
      for (const options of [{ rate: { count: 99, per: 1 } }, { key: () => 0, perKey: 1 }, { retry: 2 }])
        expect(await orderOf(steps, options)).to.eql(plain);
    });
    await fc.assert(property, { seed: 5, numRuns: 60 });
  });

  it('keep the process alive when a key throws in a push that nobody awaits', async () => {
    const q = async.queue(async (n) => n, { key: (url) => new URL(url).host, perKey: 1 });
    const escaped = await escaping(() => {
      q.push(['http://a/1', 'no url']);
      return q.onIdle();
    });
    expect(escaped).to.eql({ uncaught: [], unhandled: [] });
  });

  for (const [order, kind, add] of [
    ['by unshift', 'queue', (q, task) => q.unshiftAsync(task)],
    ['newest first', 'priorityQueue', (q, task) => q.pushAsync(task, -task.id)],
  ])
    it(`let go of ended tasks that were added ${order}`, async () => {
      v8.setFlagsFromString('--expose-gc');
      const q = async[kind](async () => {}, { key: (task) => task.id, perKey: 1 });
      const references = upTo(200).map((id) => new WeakRef({ id }));
      for (const task of references.map((reference) => reference.deref())) await add(q, task);
      await turn();
      vm.runInNewContext('gc')();
      expect(references.filter((reference) => reference.deref())).to.have.length.below(5);
      expect(q.idle()).to.equal(true);
    });

  it('let unshift go first, and leave the concurrency unlimited', async () => {
    const worker = manual();
    const q = async.queue(worker, { key: host, perKey: 1 });
    q.push(['a1', 'a2', 'b1']);
    q.unshift('a0');
    await turn();
    expect([worker.items(), q._tasks.shift().data, [...q]]).to.eql([['a0', 'b1'], 'a1', ['a2']]);
  });

  it('hold no slot of limit for a call whose key is full', () => {
    const fn = manual();
    const get = async.limit(fn, { concurrency: 2, key: host, perKey: 1 });
    for (const url of ['a1', 'a2', 'b1', 'c1']) get(url, ignore);
    fn.end('a1');
    expect([fn.items(), get.running, get.waiting]).to.eql([['a1', 'b1', 'a2'], 2, 1]);
  });

  it('fail only the task whose key throws or is a promise', async () => {
    const options = {
      key: (n) => (n === 1 ? sinon.stub().throws(boom)() : n || Promise.resolve()),
      perKey: 1,
    };
    const work = async (n) => n;
    for (const call of [async.queue(work, options).pushAsync, async.limit(work, options)]) {
      const [promised, thrown, good] = await Promise.all([failure(call(0)), failure(call(1)), call(2)]);
      expect([promised.name, thrown, good]).to.eql(['TypeError', boom, 2]);
    }
  });

  it('drain a queue whose only task has failed by its key', async () => {
    const q = async.queue(ignore, { key: (task) => task.host, perKey: 1 });
    const failed = failure(q.pushAsync(null));
    await q.drain();
    expect(await failed).to.be.instanceOf(TypeError);
  });

  it('move every waiting task that is the given one, and no other', async () => {
    const started = [];
    const q = async.priorityQueue(async (name) => started.push(name), 1);
    q.push(['a', 'b', 'c', 'b'], 1);
    expect([q.setPriority('c', 2), q.setPriority('x', 0)]).to.eql([true, false]);
    q.push('b', 3);
    q.setPriority('b', 0);
    await q.onIdle();
    expect([started.join(''), q.setPriority('b', 1)]).to.eql(['bbbac', false]);
  });

  it('refuse options that would limit nothing', () => {
    expect(() => async.queue(ignore, { key: host })).to.throw('queue: option key needs a limit');
    expect(() => async.limit(ignore, { perKey: 1 })).to.throw('limit: a limit by key needs the option key');
    expect(() => async.limit(ignore, {})).to.throw('limit: concurrency must be');
    expect(() => async.queue(ignore, { weight: host })).to.throw('queue: option weight needs rate');
    expect(() => async.queue(ignore, { rate: { count: 1 } })).to.throw('queue: option rate.per must be');
    expect(() => async.cargo(ignore, { key: host })).to.throw('cargo: unknown option key');
  });
});

describe('rates', () => {
  let clock;
  beforeEach(() => (clock = fakeClock()));
  const recording = (starts) => (task, callback) => {
    starts.push(`${task}@${Date.now()}`);
    callback();
  };

  it('hold a queue overall and by key', async () => {
    const starts = [];
    const rates = { rate: { count: 2, per: 10 }, ratePerKey: { count: 1, per: 100 } };
    const q = async.queue(recording(starts), { key: host, ...rates });
    q.push(['a1', 'a2', 'b1', 'c1']);
    await clock.tickAsync(500);
    expect([starts, q.idle(), clock.countTimers()]).to.eql([['a1@0', 'b1@0', 'c1@10', 'a2@100'], true, 0]);
  });

  it('count weights, keep the order, and refuse a weight that can never fit', async () => {
    const starts = [];
    const send = async.rateLimit(recording(starts), { count: 3, per: 100, weight: (size) => size });
    for (const size of [2, 2, 1, 3]) send(size, ignore);
    expect(await failure(send(4))).to.be.instanceOf(RangeError);
    await clock.tickAsync(500);
    expect(starts).to.eql(['2@0', '2@100', '1@100', '3@200']);
  });

  it('fit fractions that add up to the count', async () => {
    const starts = [];
    const send = async.rateLimit(recording(starts), { count: 3, per: 100, weight: () => 0.1 });
    for (const n of upTo(31)) send(n, ignore);
    await clock.tickAsync(50);
    expect(starts).to.have.length(30);
  });

  it('change while the calls of rateLimit wait', async () => {
    const starts = [];
    const send = async.rateLimit(recording(starts), { count: 1, per: 1000 });
    for (const name of ['a', 'b', 'c']) send(name, ignore);
    await clock.tickAsync(10);
    send.rate = { count: 2, per: 100 };
    await clock.tickAsync(500);
    expect([starts, send.rate]).to.eql([['a@0', 'b@10', 'c@100'], { count: 2, per: 100 }]);
    expect(() => (send.rate = { count: 0, per: 1 })).to.throw('rateLimit: ');
  });

  it('are set, lowered and removed while the tasks of a queue wait', async () => {
    const starts = [];
    const q = async.queue(recording(starts), 1);
    q.push(['a', 'b', 'c', 'd']);
    q.rate = { count: 1, per: 10 };
    await clock.tickAsync(15);
    q.rate = { count: 1, per: 100 };
    await clock.tickAsync(100);
    q.rate = undefined;
    await clock.tickAsync(500);
    expect(starts).to.eql(['a@0', 'b@10', 'c@110', 'd@115']);
  });

  it("leave a program's own property of that name alone", () => {
    const q = Object.assign(async.queue(ignore), { rate: 5 });
    expect(q.rate).to.equal(5);
  });

  it('are plain data on a cargo', async () => {
    const starts = [];
    const cargo = Object.assign(async.cargo(recording(starts), 1), { rate: { count: 1, per: 100 } });
    cargo.push(['a', 'b']);
    await clock.tickAsync(10);
    expect([starts, cargo.rate]).to.eql([['a@0', 'b@0'], { count: 1, per: 100 }]);
  });

  it('are not used by a call that is cancelled', async () => {
    const [starts, told] = [[], sinon.spy()];
    const send = async.rateLimit(recording(starts), { count: 1, per: 100 });
    for (const name of ['a', 'b']) send(name, told);
    send('unheard');
    send.cancel();
    expect([told.args[1][0].name, send.waiting, clock.countTimers()]).to.eql(['AbortError', 0, 0]);
    send('c', told);
    await clock.tickAsync(500);
    expect(starts).to.eql(['a@0', 'c@100']);
  });
});

describe('work that waits', () => {
  it('is failed by the signal of limit, as later calls are', async () => {
    const [fn, controller] = [manual(), new AbortController()];
    const get = async.limit(fn, { concurrency: 1, signal: controller.signal });
    const [running, waiting] = [get('a'), failure(get('b'))];
    get('forgotten');
    controller.abort(boom);
    get('forgotten and late');
    await turn();
    fn.end('a', null, 'A');
    expect([await running, await waiting, await failure(get('c'))]).to.eql(['A', boom, boom]);
    expect(getEventListeners(controller.signal, 'abort')).to.eql([]);
  });

  it('never starts after its signal has aborted, whichever listener hears first', async () => {
    const callers = {
      limit: (work, signal) => async.limit(work, { concurrency: 1, signal }),
      queue: (work, signal) => async.queue(work, { signal }).pushAsync,
      ...Object.fromEntries(
        ['queue', 'priorityQueue', 'cargo'].map((kind) => [
          `a task of ${kind}`,
          (work, signal) => {
            const q = async[kind](work, 1);
            return (task) => q.pushAsync(task, { signal });
          },
        ]),
      ),
      mapLimit: (work, signal) => (task) => async.mapLimit([task, task], { concurrency: 1, signal }, work),
    };
    const cases = [fc.constantFrom(...Object.keys(callers)), fc.boolean(), fc.boolean(), fc.nat(3)];
    const property = fc.asyncProperty(...cases, async (name, listensFirst, fails, more) => {
      const controller = new AbortController();
      const { signal } = controller;
      const [callbacks, late] = [[], []];
      const endAll = () => callbacks.splice(0).forEach((callback) => callback(fails ? boom : null));
      if (listensFirst) signal.addEventListener('abort', endAll);
      const call = callers[name](
        (task, callback) => void (signal.aborted ? late : callbacks).push(callback),
        signal,
      );
      const calls = [call('first')];
      await turn();
      signal.addEventListener('abort', endAll);
      const ended = Promise.allSettled([...calls, ...upTo(more).map((n) => call(n))]);
      controller.abort();
      await turn();
      expect(late).to.eql([]);
      await ended;
    });
    await fc.assert(property, { seed: 6, numRuns: 120 });
  });

  it('leaves a cargo in linear time when one signal aborts it all', async () => {
    const controller = new AbortController();
    const cargo = async.cargo(ignore, 10);
    cargo.pause();
    const calls = upTo(300).map((n) => failure(cargo.pushAsync(n, { signal: controller.signal })));
    const filter = sinon.spy(Array.prototype, 'filter');
    controller.abort(boom);
    filter.restore();
    expect(filter.thisValues.reduce((sum, { length }) => sum + length, 0)).to.be.below(300 * 10);
    expect([await Promise.all(calls), cargo.length()]).to.eql([Array(300).fill(boom), 0]);
  });

  it('starts when the concurrency of limit is raised', async () => {
    const fn = manual();
    const get = async.limit(fn, 1);
    for (const n of upTo(3)) get(n, ignore);
    get.concurrency = 2;
    await turn();
    expect([fn.items(), get.concurrency]).to.eql([[0, 1], 2]);
    expect(() => (get.concurrency = -1)).to.throw(RangeError, 'limit: concurrency');
  });

  for (const kind of ['queue', 'priorityQueue', 'cargo']) {
    it(`leaves a ${kind} by its own signal, unless it has started`, async () => {
      const [worker, controller] = [manual(), new AbortController()];
      const { signal } = controller;
      const q = async[kind](worker, 1);
      const calls = [q.pushAsync('a', { signal }), q.pushAsync('b'), failure(q.pushAsync('c', { signal }))];
      await turn();
      controller.abort(boom);
      calls.push(failure(q.pushAsync('d', { signal })));
      worker.calls[0].callback(null, 'A');
      worker.calls[1].callback(null, 'B');
      expect([await Promise.all(calls), worker.items().flat()]).to.eql([
        ['A', 'B', boom, boom],
        ['a', 'b'],
      ]);
      expect(getEventListeners(signal, 'abort')).to.eql([]);
    });
  }

  it('ends before a queue is closed, while new tasks are refused', async () => {
    const codes = [];
    const q = async.queue(async (n) => {
      q.push(n + 10);
      codes.push((await failure(q.pushAsync(n + 20))).code);
    });
    q.push([1, 2]);
    await q.close();
    expect([...codes, (await failure(q.ready())).code]).to.eql(Array(3).fill('ERR_QUEUE_CLOSED'));
  });

  it('is not held for a fuller batch once a cargo is closed', async () => {
    const batches = [];
    const cargo = async.cargo(async (batch) => batches.push(batch), { payload: 2, maxWait: 1e9 });
    cargo.push([1, 2, 3]);
    await turn();
    await cargo.close();
    expect(batches).to.eql([[1, 2], [3]]);
  });

  it('leaves the total of the progress when it is removed', async () => {
    const onProgress = sinon.spy();
    const q = async.queue(async (n) => n === 2 && q.pause(), { onProgress });
    await Promise.all(q.push([1, 2, 3]).slice(0, 2));
    q.remove(() => true);
    expect(onProgress.lastCall.args).to.eql([{ done: 2, total: 2 }]);
  });

  it('shares one listener on a signal', async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const calls = upTo(20).map(() => failure(async.sleep(1e6, { signal })));
    expect(getEventListeners(signal, 'abort')).to.have.length(1);
    controller.abort(boom);
    expect([await Promise.all(calls), getEventListeners(signal, 'abort')]).to.eql([Array(20).fill(boom), []]);
  });

  it('is shared by dedupe for equal URLs', async () => {
    const fn = sinon.spy(async (url) => url.pathname);
    const get = async.dedupe(fn);
    await Promise.all(['a', 'a', 'b'].map((name) => get(new URL(`http://localhost/${name}`))));
    expect(fn.callCount).to.equal(2);
  });

  it('is not shared by dedupe for URLs that carry different fields', async () => {
    const send = async.dedupe(async (url) => url.method);
    const calls = ['GET', 'DELETE'].map((method) =>
      send(Object.assign(new URL('http://localhost/'), { method })),
    );
    expect(await Promise.all(calls)).to.eql(['GET', 'DELETE']);
  });
});
