'use strict';
const { fork } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { async, expect, upTo } = require('../support');
const { withBullMq } = require('../support/project');
const { useRedis } = require('./redis');

const WORKER = `
  const fs = require('fs');
  const { durableQueue } = require('async-classic/durable');
  const [name, connection] = process.argv.slice(2);
  const log = fs.openSync('done-' + process.pid, 'a');
  let stuck = false;
  const queue = durableQueue(name, (n, callback) => {
    if (stuck) return process.send(n);
    fs.write(log, n + '\\n', callback);
  }, { connection, concurrency: 8, stalledAfter: 1000 });
  process.on('message', (order) => (order === 'stick' ? (stuck = true) : queue.close(() => process.disconnect())));`;

const CRASHING = `
  const { durableQueue } = require('async-classic/durable');
  const [name, connection, isFirst] = process.argv.slice(2);
  let started = 0;
  const queue = durableQueue(name, async (task) => {
    // The first process crashes with all four tasks in hand.
    if (isFirst ? ++started === 4 : task === 'poison') process.exit(1);
    if (isFirst) await new Promise(() => {});
  }, { connection, concurrency: 4, stalledAfter: 1000 });
  queue.drain().then(() => queue.close());`;

describe('a task that crashes its process', () => {
  const redis = useRedis();

  it('fails alone', async () => {
    const project = withBullMq({ 'worker.js': CRASHING });
    const producer = redis.queue();
    await producer.push(['a', 'poison', 'b', 'c']);
    const work = (...flags) =>
      fork('worker.js', [redis.name, redis.server.url, ...flags], { cwd: project.folder, execArgv: [] });
    await once(work('first'), 'exit');
    while ((await once(work(), 'exit'))[0]);
    expect((await producer.failed()).map(({ task }) => task)).to.eql(['poison']);
    expect((await producer.counts()).completed).to.equal(3);
  });
});

describe('three worker processes on the installed package', () => {
  const redis = useRedis({ persistent: true });
  const children = [];
  after(() => children.forEach((child) => child.kill('SIGKILL')));

  it('do every stored task of 10,000, though one is killed and Redis is killed and restarted', async () => {
    const project = withBullMq({ 'worker.js': WORKER });
    children.push(
      ...[1, 2, 3].map(() =>
        fork('worker.js', [redis.name, redis.server.url], { cwd: project.folder, execArgv: [] }),
      ),
    );
    const logs = () =>
      children
        .map(({ pid }) => project.path(`done-${pid}`))
        .map((file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8').split('\n').slice(0, -1) : []));
    const producer = redis.queue(undefined, { timeout: 300 });
    const push = async.retryable(
      { times: 100, interval: 50, errorFilter: ({ code }) => code === 'ERR_DURABLE_UNREACHABLE' },
      producer.push,
    );
    let stored = 0;
    const pushFrom = (from) => async.eachLimit(upTo(5000), 50, async (n) => (await push(from + n), stored++));

    await async.waitFor(() => children.every(({ pid }) => fs.existsSync(project.path(`done-${pid}`))), {
      interval: 10,
    });
    const first = pushFrom(0);
    await async.waitFor(() => logs().every((log) => log.length > 100), { interval: 10 });
    children[0].send('stick');
    const [heldWhenKilled] = await once(children[0], 'message');
    children[0].kill('SIGKILL');
    await first;

    const second = pushFrom(5000);
    await async.waitFor(() => stored > 6000, { interval: 1 });
    await redis.server.stop('SIGKILL');
    expect(stored).to.be.below(10_000);
    await redis.server.start();
    await second;
    await producer.drain();

    const done = new Set(logs().flat().map(Number));
    expect(upTo(10_000).filter((n) => !done.has(n))).to.eql([]);
    expect(logs().slice(1).flat()).to.include(String(heldWhenKilled));
    expect((await producer.counts()).failed).to.equal(0);
    const exits = children.slice(1).map((child) => (child.send('close'), once(child, 'exit')));
    expect((await Promise.all(exits)).map(([code]) => code)).to.eql([0, 0]);
  });
});
