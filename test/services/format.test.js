'use strict';
// format-1.json holds the Redis commands that rebuild what a release stored in format 1. It must never change.
const IoRedis = require('ioredis');
const { async, expect, failure } = require('../support');
const { useRedis } = require('./redis');

describe('stored data', () => {
  const redis = useRedis();
  let client;
  before(async () => {
    client = new IoRedis(redis.server.url);
    for (const command of require('./format-1.json')) await client.call(...command);
  });
  after(() => client.quit());

  it('opens the waiting and failed tasks of format 1', async () => {
    redis.name = 'mail';
    const [{ task, error, attempts }] = await redis.queue().failed();
    expect([task, error.name, error.message, error.code, attempts]).to.eql([
      { to: 'nobody' },
      'TypeError',
      'bounced',
      550,
      1,
    ]);
    const seen = [];
    const queue = redis.queue(async (each) => void seen.push(each));
    await queue.drain();
    await queue.retry();
    await queue.drain();
    expect(seen).to.eql(['urgent', { list: [1, null, 'é'] }, 'late', { to: 'nobody' }]);
  });

  it('opens a schedule of format 1 with its history and its switch', async () => {
    redis.name = 'digest';
    const job = redis.schedule({ every: 100 }, () => 'again');
    const { enabled, runs, lastResult, lastError } = await job.history();
    expect([enabled, runs.at(-1).status, lastResult, lastError.message]).to.eql([
      false,
      'failed',
      { sent: 3 },
      'cold',
    ]);
    await job.enable();
    expect(
      await async.waitFor(async () => (await job.history()).lastResult === 'again', { interval: 10 }),
    ).to.equal(true);
  });

  it('keeps a task of a later format as failed, without running it', async () => {
    const id = await redis.queue().push(1);
    await client.hset(`async-classic:${redis.name}:${id}`, 'data', '{"format":99,"task":1}');
    const queue = redis.queue(() => expect.fail('ran'));
    expect((await failure(queue.error())).code).to.equal('ERR_DURABLE_FORMAT');
    expect((await queue.failed())[0].id).to.equal(id);
  });
});
