'use strict';
const { once } = require('node:events');
const { Queue, QueueEvents } = require('bullmq');
const sinon = require('sinon');
const { expect, failure, upTo, viaCallback } = require('../support');
const { useRedis, gate, until, currentTask } = require('./redis');

describe('the tasks of a durableQueue', () => {
  const redis = useRedis();

  it('wait for their delay', async () => {
    const queue = redis.queue(async () => Date.now());
    const pushedAt = Date.now();
    expect(await queue.pushAsync(1, { delay: 150 })).to.be.at.least(pushedAt + 150);
    await queue.push(2, { delay: 1e9 });
    expect(await queue.counts()).to.include({ delayed: 1 });
  });

  it('are stored once for an id, whatever its text', async () => {
    const producer = redis.queue();
    const ids = ['7', 'a:b', 'meta', '__proto__', '=%3A', 'é'];
    for (const id of [...ids, ...ids])
      expect(await viaCallback(producer.push, id, { id })).to.eql([null, id]);
    expect(await producer.length()).to.equal(ids.length);
    redis.queue(async (task) => [task, currentTask().id]);
    for (const id of ids) expect(await producer.pushAsync('other', { id })).to.eql([id, id]);
    expect((await failure(producer.push([1], { id: 'a' }))).message).to.include(
      'durableQueue.push: option id',
    );
  });

  it('give their outcome to any instance, before or after they end', async () => {
    const [producer, reader] = [redis.queue(), redis.queue()];
    const [good, bad] = await producer.push([1, 0]);
    const early = Promise.all([reader.result(good), viaCallback(reader.result, good)]);
    redis.queue(async (n) => n || Promise.reject(new RangeError('zero')));
    expect(await early).to.eql([1, [null, 1]]);
    expect((await failure(reader.result(bad))).name).to.equal('RangeError');
    expect(await redis.queue().result(good)).to.equal(1);
    expect((await failure(reader.result('none'))).code).to.equal('ERR_DURABLE_UNKNOWN_TASK');
  });

  it('do not get the outcome of an earlier task with their id', async () => {
    redis.queue(async (n) => n, { keep: 0 });
    const producer = redis.queue();
    for (const n of upTo(20)) expect(await producer.pushAsync(n, { id: 'same' })).to.equal(n);
  });

  describe('that have an id and leave Redis as they end', () => {
    let events;
    beforeEach(() => (events = sinon.stub(QueueEvents.prototype, 'emit').callThrough()));
    afterEach(() => sinon.restore());
    const completions = () => events.getCalls().filter(({ args }) => args[0] === 'completed');

    it('keep an outcome that overtakes the news that they still run', async () => {
      const held = gate();
      redis.queue(async (n) => (await held, n), { keep: 0 });
      const getJob = sinon.stub(Queue.prototype, 'getJob').callThrough();
      getJob.onFirstCall().callsFake(async function (id) {
        const job = await getJob.wrappedMethod.call(this, id);
        await new Promise((resolve) => {
          events.withArgs('completed').callsFake(function (...args) {
            events.wrappedMethod.apply(this, args);
            resolve();
          });
          held.open();
        });
        return job;
      });
      expect(await redis.queue().pushAsync(1, { id: 'same' })).to.equal(1);
    });

    it('get their own outcome when that of an earlier one is read late', async () => {
      redis.queue(async (n) => n, { keep: 0 });
      const producer = redis.queue();
      await producer.pushAsync(1, { id: 'same' });
      const [earlier] = completions();
      events.withArgs('completed').returns(true);
      const second = producer.pushAsync(2, { id: 'same' });
      await until(() => completions().length > 1);
      events.wrappedMethod.apply(earlier.thisValue, earlier.args);
      expect(await second).to.equal(2);
    });
  });

  it('can be removed unless they run or are done', async () => {
    const held = gate();
    const queue = redis.queue(async (task) =>
      task === 'bad' ? Promise.reject(new Error(task)) : task === 'held' && held,
    );
    const [done, bad, running, waiting] = await queue.push(['done', 'bad', 'held', 'waiting']);
    const delayed = failure(queue.pushAsync('later', { delay: 1e9, id: 'later' }));
    await until(async () => (await queue.counts()).failed && queue.running());
    const removed = await Promise.all(
      [done, running, 'meta', bad, waiting, 'later'].map((id) => queue.remove(id)),
    );
    expect(removed).to.eql([false, false, false, true, true, true]);
    expect(await viaCallback(queue.remove, bad)).to.eql([null, false]);
    expect((await delayed).code).to.equal('ERR_DURABLE_REMOVED');
    held.open();
  });

  it('know their attempt and signal in either style, and get no further argument', async () => {
    const seen = [];
    const queue = redis.queue(
      (...args) => {
        const { attempt, signal } = currentTask();
        once(signal, 'abort').then(() =>
          args[1](null, seen.push([args.length, attempt, signal.reason.code])),
        );
      },
      { maxRunTime: 20, attempts: 2, backoff: 1 },
    );
    expect((await failure(queue.pushAsync(1))).message).to.include('ran longer than 20 ms');
    expect(seen).to.eql([1, 2].map((attempt) => [2, attempt, 'ETIMEDOUT']));
    expect(currentTask()).to.equal(undefined);
  });

  it('fail for good at an error with retry: false', async () => {
    const queue = redis.queue(() => Promise.reject(Object.assign(new TypeError('no'), { retry: false })), {
      attempts: 5,
    });
    expect((await failure(queue.pushAsync(1))).name).to.equal('TypeError');
    expect((await queue.failed())[0].attempts).to.equal(1);
  });

  it("wait no longer than the producer's maxBackoff", async () => {
    redis.queue(async () => (currentTask().attempt < 4 ? Promise.reject(new Error('again')) : 'at last'));
    expect(await redis.queue(undefined, { attempts: 4, backoff: 1e9, maxBackoff: 5 }).pushAsync(1)).to.equal(
      'at last',
    );
  });

  it('start within a rate limit that all instances share', async () => {
    let started = 0;
    const open = (count) =>
      redis.queue(async () => ++started, { concurrency: 5, rateLimit: { count, per: 1e9 } });
    const [queue] = [open(3), open(3)];
    await queue.push(upTo(10));
    await until(async () => (await queue.counts()).completed === 3);
    expect(await queue.counts()).to.include({ waiting: 7, running: 0 });
    await open(Infinity).drain();
    expect(started).to.equal(10);
  });
});
