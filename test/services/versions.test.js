'use strict';
const { expect } = require('../support');
const { freePort } = require('../support/servers');
const { withPackage } = require('../support/project');
const { useRedis } = require('./redis');

const WORK = `
  const { durableQueue, schedule } = require('async-classic/durable');
  const [name, connection] = process.argv.slice(2);
  (async () => {
    const order = [];
    let fails = true;
    const queue = durableQueue(name, async (task) => {
      if (fails) throw new Error('not yet');
      order.push(task);
    }, { connection });
    await queue.pushAsync('late', 5).catch(() => {});
    await queue.pause();
    fails = false;
    await queue.push('early', 1);
    await queue.push('last', 9);
    await queue.retry();
    await queue.resume();
    await queue.drain();
    await queue.close();
    const job = schedule(name, { every: 50, connection }, async () => {
      await job.close();
      console.log(order.join());
    });
  })();`;

// Prints the timers and sockets that would keep the process alive.
const CLOSE_WHILE_DOWN = `
  const { durableQueue } = require('async-classic/durable');
  const queue = durableQueue('q', async () => {}, { connection: process.argv[2] });
  const longTimers = new Set();
  const { setTimeout: set, clearTimeout: clear } = globalThis;
  globalThis.setTimeout = (fn, ms, ...args) => {
    const timer = set(() => (longTimers.delete(timer), fn(...args)), ms);
    if (ms > 2000) longTimers.add(timer);
    return timer;
  };
  globalThis.clearTimeout = (timer) => (longTimers.delete(timer), clear(timer));
  queue.error().catch(async () => {
    await queue.close();
    console.log([...longTimers].filter((timer) => timer.hasRef()).length);
  });`;

describe('the versions of BullMQ and ioredis', () => {
  const redis = useRedis();
  let project;
  before(() => (project = withPackage({ 'work.js': WORK, 'down.js': CLOSE_WHILE_DOWN })));

  for (const bullmq of ['6.0.0', '6.9.0']) {
    for (const ioredis of ['5.8.2', '6.2.0']) {
      it(`${bullmq} and ${ioredis} keep priorities, run schedules, and close while Redis is down`, async () => {
        project.install(`bullmq@${bullmq}`, `ioredis@${ioredis}`);
        expect(project.node('work.js', redis.name, redis.server.url)).to.equal('early,late,last');
        expect(project.node('down.js', `redis://127.0.0.1:${await freePort()}`)).to.equal('0');
      });
    }
  }

  it('BullMQ 5 installs beside the package, and is refused by name', () => {
    project.install('bullmq@5.58.0');
    const { stderr } = project.attempt(process.execPath, ['work.js', redis.name, redis.server.url]);
    expect(stderr).to.include('durableQueue needs BullMQ 6, and 5.58.0 is installed');
  });
});
