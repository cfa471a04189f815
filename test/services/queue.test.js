'use strict';
const IoRedis = require('ioredis');
const { expect, failure, upTo, viaCallback } = require('../support');
const { useRedis, gate, until, durableQueue } = require('./redis');

describe('durableQueue', () => {
  const redis = useRedis();

  it('takes a worker of either style, and gives the result by callback or promise', async () => {
    const queue = redis.queue((n, callback) => callback(null, n * 2));
    expect(await queue.pushAsync(1)).to.equal(2);
    expect(await viaCallback(queue.pushAsync, [2, 3])).to.eql([null, [4, 6]]);
    expect(await queue.push(4, { wait: 'result' })).to.equal(8);
    expect((await viaCallback(queue.push, 5))[1]).to.be.a('string');
    await queue.drain();
    expect(await viaCallback(queue.counts)).to.eql([
      null,
      { waiting: 0, delayed: 0, running: 0, failed: 0, completed: 5 },
    ]);
    expect(await viaCallback(queue.close)).to.eql([null, undefined]);
  });

  it('gives a producer the result or the error from another instance', async () => {
    const producer = redis.queue();
    redis.queue(async (task) => {
      if (task.bad) throw Object.assign(new RangeError('too far'), { code: 'E_FAR' });
      return task;
    });
    const odd = JSON.parse('{"__proto__":{"a":1},"text":"\\u0000\\ud800"}');
    expect(JSON.stringify(await producer.pushAsync(odd))).to.equal(JSON.stringify(odd));
    const { name, message, code } = await failure(producer.pushAsync({ bad: true }));
    expect([name, message, code]).to.eql(['RangeError', 'too far', 'E_FAR']);
  });

  it('runs lower priorities first and equal ones in turn', async () => {
    const producer = redis.queue();
    await Promise.all(
      [['d', 5], ['b', 0], ['a', -1e6], ['c'], ['e', 5], ['f', 1e6]].map((args) => producer.push(...args)),
    );
    expect([await producer.length(), await producer.idle()]).to.eql([6, false]);
    const order = [];
    await redis.queue(async (task) => void order.push(task)).drain();
    expect(order.join('')).to.equal('abcdef');
  });

  it('pauses and resumes all instances, and calls a drain handler', async () => {
    const producer = redis.queue();
    await producer.pause();
    await producer.push([1, 2]);
    const done = [];
    const consumer = redis.queue(async (n) => void done.push(n));
    const drained = gate();
    consumer.drain(drained.open);
    expect([await consumer.length(), done]).to.eql([2, []]);
    await viaCallback(producer.resume);
    await drained;
    expect(done).to.eql([1, 2]);
  });

  for (const [options, most] of [
    [{ concurrency: 2 }, 4],
    [{ concurrency: 2, globalConcurrency: 3 }, 3],
  ]) {
    it(`runs ${most} at once on two instances with ${JSON.stringify(options)}`, async () => {
      const held = gate();
      let [running, peak] = [0, 0];
      const work = async () => {
        peak = Math.max(peak, ++running);
        await held;
        running--;
      };
      const [queue] = [redis.queue(work, options), redis.queue(work, options)];
      await queue.push(upTo(40));
      await until(() => running >= most);
      expect(await queue.running()).to.equal(most);
      held.open();
      await queue.drain();
      expect(peak).to.equal(most);
    });
  }

  it('tries again with back-off, keeps what fails for good, and runs it again on request', async () => {
    const starts = [];
    let broken = true;
    const queue = redis.queue(
      (task, callback) => {
        starts.push(Date.now());
        if (broken) throw Object.assign(new Error('down'), { code: 503 });
        callback();
      },
      { attempts: 3, backoff: 40 },
    );
    const heard = gate();
    queue.error((error, task) => heard.open([error.message, task]));
    const id = await queue.push('a');
    expect(await heard).to.eql(['down', 'a']);
    expect([starts.length, starts[1] - starts[0] >= 40, starts[2] - starts[1] >= 80]).to.eql([3, true, true]);
    expect((await failure(queue.pushAsync('b'))).code).to.equal(503);
    const failed = await queue.failed();
    expect(failed.map(({ task, attempts, error }) => [task, attempts, error.code])).to.eql([
      ['a', 3, 503],
      ['b', 3, 503],
    ]);
    expect((await queue.failed({ offset: 1, limit: 1 }))[0].task).to.equal('b');

    broken = false;
    expect([await queue.retry(id), await queue.retry()]).to.eql([1, 1]);
    await queue.drain();
    expect(await queue.counts()).to.include({ failed: 0, completed: 2 });
    expect((await failure(queue.retry(id))).code).to.equal('ERR_DURABLE_UNKNOWN_TASK');
  });

  it('prunes finished tasks to `keep`, and still gives every result', async () => {
    redis.queue(async (n) => n, { concurrency: 8 });
    const producer = redis.queue(undefined, { keep: 5 });
    expect(await producer.pushAsync(upTo(300))).to.eql(upTo(300));
    expect((await producer.counts()).completed).to.equal(5);
  });

  it('lets running tasks end at close, and leaves the rest stored', async () => {
    const [started, held] = [gate(), gate()];
    const queue = redis.queue(() => (started.open(), held), { timeout: 1000 });
    const result = queue.pushAsync(1);
    await queue.push(2);
    await started;
    const closed = queue.close();
    await queue.push(3);
    held.open('ended');
    expect([await result, await closed]).to.eql(['ended', undefined]);
    expect(await redis.queue().counts()).to.include({ waiting: 2, running: 0, completed: 1 });
  });

  it('refuses what JSON cannot carry or what is too large, and stores none of that push', async () => {
    const queue = redis.queue(undefined, { maxBytes: 100 });
    const cycle = {};
    cycle.self = cycle;
    for (const task of [
      undefined,
      NaN,
      1n,
      new Date(),
      new Map(),
      Buffer.from('a'),
      cycle,
      { fn() {} },
      { list: [undefined] },
    ])
      expect((await failure(queue.push([1, task]))).code).to.equal('ERR_DURABLE_NOT_JSON');
    expect((await failure(queue.push({ at: [new Date()] }))).message).to.include(
      'durableQueue.push: task.at[0] is an instance of Date',
    );
    expect((await viaCallback(queue.push, 'é'.repeat(50)))[0].code).to.equal('ERR_DURABLE_TOO_LARGE');
    expect((await failure(queue.push(1, 0.5))).message).to.include('priority');
    expect(await queue.length()).to.equal(0);
  });

  it('counts a task as done even if its result cannot be stored', async () => {
    const queue = redis.queue(async () => new Map());
    expect((await failure(queue.pushAsync(1))).code).to.equal('ERR_DURABLE_RESULT');
    expect(await queue.counts()).to.include({ failed: 0, completed: 1 });
  });

  it('names a bad argument', () => {
    const connection = redis.server.url;
    expect(() => durableQueue('a:b', { connection })).to.throw(/durableQueue: name/);
    expect(() => durableQueue('a', async () => {})).to.throw(/durableQueue: option connection/);
    expect(() => durableQueue('a', { connection, concurency: 2 })).to.throw(/concurency/);
  });

  it('works on options for ioredis, and on a client, which it leaves open', async () => {
    const address = { host: redis.server.host, port: redis.server.port };
    const client = new IoRedis({ ...address, maxRetriesPerRequest: null });
    for (const connection of [address, client]) {
      const queue = redis.queue(async (n) => -n, { connection });
      expect(await queue.pushAsync(1)).to.equal(-1);
      await queue.close();
    }
    expect(await client.quit()).to.equal('OK');
  });

  it('fails a push in time while Redis is down, never stores it, and recovers', async () => {
    const used = redis.queue(undefined, { timeout: 300 });
    await used.push('before');
    await redis.server.stop();
    const fresh = redis.queue(async (n) => n, { timeout: 300 });
    const abandoned = redis.queue(async (n) => n, { timeout: 300 });
    for (const push of [used.push, fresh.pushAsync, abandoned.pushAsync])
      expect((await failure(push('during'))).code).to.equal('ERR_DURABLE_UNREACHABLE');
    await abandoned.close();
    await redis.server.start();
    for (const queue of [used, fresh])
      await until(() =>
        queue.idle().then(
          () => true,
          () => false,
        ),
      );
    expect(await used.pushAsync('after')).to.equal('after');
    expect(await used.counts()).to.include({ waiting: 0, completed: 1 });
  });
});
