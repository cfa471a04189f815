'use strict';
const { expect, failure } = require('../support');
const { sharedSocket, useRedis, gate, until, currentTask, durableQueue } = require('./redis');

describe('closing a durable queue', () => {
  const redis = useRedis();

  it('hands back a task that waits for another of its queue', async () => {
    const [started, closing] = [gate(), gate()];
    const worker = async (step) => {
      if (step === 2) return 'second';
      started.open();
      await closing;
      return `${await queue.pushAsync(2)}, attempt ${currentTask().attempt}`;
    };
    let queue = redis.queue(worker, { concurrency: 5 });
    const id = await queue.push(1);
    await started;
    const closed = queue.close();
    closing.open();
    await closed;
    queue = redis.queue(worker, { concurrency: 5 });
    expect(await queue.result(id)).to.equal('second, attempt 1');
  });

  it('lets a task push from the callback of a shared connection', async () => {
    const [query, started, closing] = [await sharedSocket(), gate(), gate()];
    await new Promise(query);
    const queue = redis.queue((_task, callback) => {
      started.open();
      closing.then(() => query(() => queue.push(2, callback)));
    });
    await queue.push(1);
    await started;
    const closed = queue.close();
    closing.open();
    await closed;
    expect(await redis.queue().counts()).to.include({ failed: 0, completed: 1, waiting: 1 });
  });

  it('fails no task of two queues that close together', async () => {
    const [started, closing] = [gate(), gate()];
    const second = durableQueue(`${redis.name}-second`, async () => {}, { connection: redis.server.url });
    const first = redis.queue(async () => (started.open(), await closing, second.pushAsync(2)));
    await first.push(1);
    await started;
    const closed = Promise.all([first.close(), second.close()]);
    closing.open();
    await closed;
    expect(await redis.queue().counts()).to.include({ failed: 0, waiting: 1 });
  });

  it('wakes an idle worker for a task that it hands back', async () => {
    const started = gate();
    const first = redis.queue(() => new Promise(started.open));
    await first.push(1);
    await started;
    redis.cli('del', `async-classic:${redis.name}:marker`);
    await first.close({ timeout: 0 });
    expect(redis.cli('zcard', `async-classic:${redis.name}:marker`)).to.equal('1');
  });

  it('refuses a push once its tasks have ended', async () => {
    const queue = redis.queue(async () => {});
    await queue.close();
    expect((await failure(queue.push(1))).code).to.equal('ERR_DURABLE_CLOSED');
  });
});

describe('currentTask in the callback of a shared connection', () => {
  const redis = useRedis();

  it('is never that of another task, ended or running', async () => {
    const [query, both] = [await sharedSocket(), gate()];
    const seen = [];
    const ask = (id) => new Promise((done) => query(() => done(seen.push([id, currentTask()?.id ?? id]))));
    const queue = redis.queue(async (id) => (await ask(id), both), { concurrency: 2 });
    await queue.push('a', { id: 'a' });
    await until(() => seen.length);
    await queue.push('b', { id: 'b' });
    await until(() => seen.length > 1);
    both.open();
    await queue.drain();
    await queue.pushAsync('c', { id: 'c' });
    expect(seen).to.eql(['a', 'b', 'c'].map((id) => [id, id]));
  });
});
