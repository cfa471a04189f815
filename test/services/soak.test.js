'use strict';
const { fork } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const fc = require('fast-check');
const { expect, upTo } = require('../support');
const { withBullMq } = require('../support/project');
const { useRedis, until } = require('./redis');

const SEED = Number(process.env.SEED ?? 17);
const BLOWS = 12;

const PROGRAM = `
  const fs = require('fs');
  const { durableQueue } = require('async-classic/durable');
  const [role, name, connection] = process.argv.slice(2);
  const note = (file, task) => fs.appendFileSync(file, task + '\\n');
  const options = { connection, keep: 1e6, concurrency: 8, stalledAfter: 1000, timeout: 500 };
  if (role === 'worker') durableQueue(name, (task, callback) => setTimeout(callback, 2, note('done', task)), options);
  else (async (queue) => {
    for (let n = 0; ; n++) await queue.push(process.pid + '-' + n).then(() => note('stored', process.pid + '-' + n), () => {});
  })(durableQueue(name, options));`;

describe(`a soak with seed ${SEED}`, () => {
  const redis = useRedis({ persistent: true });
  let children = [];
  after(() => children.forEach((child) => child.kill('SIGKILL')));

  it('does every stored task, and repeats one only for a worker or a Redis that died', async () => {
    const project = withBullMq({ 'program.js': PROGRAM, 'done': '', 'stored': '' });
    const lines = (file) => fs.readFileSync(project.path(file), 'utf8').split('\n').slice(0, -1);
    const roles = ['worker', 'worker', 'producer', 'producer'];
    const start = (role) =>
      fork('program.js', [role, redis.name, redis.server.url], { cwd: project.folder, execArgv: [] });
    const kill = (child) => Promise.all([once(child, 'exit'), child.kill('SIGKILL')]);
    const blows = fc.sample(fc.tuple(fc.nat(300), fc.nat(roles.length - 1)), { seed: SEED, numRuns: BLOWS });
    children = roles.map(start);

    let harmful = 0;
    for (const [blow, [more, child]] of blows.entries()) {
      const enough = lines('done').length + 50 + more;
      await until(() => lines('done').length > enough);
      // Every third blow is for Redis.
      const victim = blow % 3 === 2 ? undefined : child;
      if (roles[victim] !== 'producer') harmful++;
      await (victim === undefined ? redis.server.stop('SIGKILL') : kill(children[victim]));
      if (victim === undefined) await redis.server.start();
      else children[victim] = start(roles[victim]);
    }
    await Promise.all(children.slice(2).map(kill));
    const queue = redis.queue();
    await queue.drain();

    const times = new Map();
    for (const task of lines('done')) times.set(task, (times.get(task) ?? 0) + 1);
    expect(lines('stored')).to.have.length.above(BLOWS * 40);
    expect(lines('stored').filter((task) => !times.has(task))).to.eql([]);
    expect(await queue.counts()).to.include({ failed: 0, completed: times.size });
    // A blow can cost at most the tasks in flight on both workers.
    expect(lines('done').length - times.size).to.be.at.most(harmful * 16);
    expect(upTo(harmful + 2)).to.include.members([...new Set(times.values())]);
  });
});
