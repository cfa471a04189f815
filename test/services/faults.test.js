'use strict';
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { Queue } = require('bullmq');
const IoRedis = require('ioredis');
const { expect, failure, upTo } = require('../support');
const { Project, tarballs } = require('../support/project');
const {
  relayTo,
  reportsOf,
  useRedis,
  gate,
  until,
  block,
  currentTask,
  durableQueue,
  schedule,
} = require('./redis');

const DAY = 86_400_000;

describe('queues and schedules in production', () => {
  const redis = useRedis();
  const key = (name) => `async-classic:${redis.name}:${name}`;
  const nextRun = () =>
    Number(redis.cli('zscore', `async-classic-schedules:${redis.name}:repeat`, 'schedule'));
  const runsOf = async (job) => (await job.history()).runs;
  afterEach(() => redis.cli('config', 'set', 'maxmemory', 0));

  /** Each opens one that runs `work` once. */
  const KINDS = {
    queue(work, options) {
      const queue = redis.queue(work, options);
      queue.push(1, { id: 'once' }).catch(() => {});
      return Object.assign(queue, { isDone: async () => (await queue.counts()).completed });
    },
    schedule(work, options) {
      const job = redis.schedule({ every: DAY, ...options }, work);
      return Object.assign(job, { isDone: async () => (await job.history()).lastSuccessAt });
    },
  };

  for (const [kind, open] of Object.entries(KINDS)) {
    describe(`a ${kind}`, () => {
      it('records work that blocks the thread past stalledAfter, and reports the cause', async () => {
        let runs = 0;
        const opened = open(async () => block(600, runs++), { stalledAfter: 200 });
        expect(await failure(opened.error()))
          .to.include({ code: 'ERR_DURABLE_STALLED' })
          .and.property('message')
          .include('blocked');
        await until(opened.isDone);
        await opened.close();
        expect([runs, redis.cli('keys', `*:${redis.name}:active`)]).to.eql([1, '']);
      });

      it('may be closed by its own work', async () => {
        const closed = gate();
        const opened = open(async () => closed.open(await opened.close()));
        await closed;
        await opened.close();
        expect(await open(() => expect.fail('ran again')).isDone()).to.be.above(0);
      });

      it('aborts and hands back what outlasts the timeout of close', async () => {
        const [started, again] = [gate(), gate()];
        const opened = open(() => new Promise(() => started.open(currentTask())));
        const { signal } = await started;
        await opened.close({ timeout: 10 });
        expect(signal.reason.name).to.equal('AbortError');
        open(async () => again.open(currentTask().attempt));
        expect(await again).to.equal(1);
      });

      it('tries again after a refusal at start-up', async () => {
        redis.cli('config', 'set', 'maxmemory', 1);
        const work = async () => {};
        const opened = kind === 'queue' ? redis.queue(work, { globalConcurrency: 2 }) : open(work);
        expect((await failure(opened.error())).message).to.include('OOM');
        redis.cli('config', 'set', 'maxmemory', 0);
        await (kind === 'queue' ? opened.pushAsync(1) : until(opened.isDone));
      });

      it('reports every outage', async () => {
        const opened = open(async () => {}, { timeout: 100 });
        for (let outage = 0; outage < 2; outage++) {
          await until(() =>
            opened.isDone().then(
              () => true,
              () => false,
            ),
          );
          const [error] = await Promise.all([failure(opened.error()), redis.server.stop()]);
          await redis.server.start();
          expect(error).to.be.an('error');
        }
      });

      it('takes any stalledAfter, and a client that gives up on commands', async () => {
        const connection = new IoRedis(redis.server.url);
        for (const stalledAfter of [Infinity, 1000.5]) {
          redis.name += '-next';
          const opened = open(async () => 1, { connection, stalledAfter });
          await until(opened.isDone);
          await opened.close();
        }
        expect(await connection.quit()).to.equal('OK');
      });

      it('refuses a keyPrefix, and a Cluster without a hash tag', () => {
        const address = { host: redis.server.host, port: redis.server.port, lazyConnect: true };
        for (const connection of [
          { ...address, keyPrefix: 'a:' },
          new IoRedis({ ...address, keyPrefix: 'a:' }),
          `${redis.server.url}?keyPrefix=a`,
        ])
          expect(() => open(() => {}, { connection })).to.throw('use the option prefix');
        const connection = new IoRedis.Cluster([address], { lazyConnect: true });
        expect(() => open(() => {}, { connection })).to.throw("such as '{jobs}'");
      });

      for (const [trouble, signal] of [
        ['gone', 'SIGKILL'],
        ['frozen', 'SIGSTOP'],
      ]) {
        it(`lets the process exit after close, with Redis ${trouble}`, async () => {
          const program = `const durable = require(${JSON.stringify(path.join(__dirname, '../../dist/durable'))});
            const options = { connection: '${redis.server.url}', timeout: 300 };
            const work = () => new Promise(() => console.log('working'));
            const opened = '${kind}' === 'queue' ? durable.durableQueue('${redis.name}', work, options) : durable.schedule('${redis.name}', { ...options, every: 50 }, work);
            opened.pushAsync?.(1).catch(() => {});
            process.stdin.on('end', () => opened.close({ timeout: 50 }).then(() => (process.exitCode = 7))).resume();`;
          const child = spawn(process.execPath, ['-e', program], {
            stdio: ['pipe', 'pipe', 'inherit'],
            timeout: 25_000,
          });
          await once(child.stdout, 'data');
          await (trouble === 'gone' ? redis.server.stop(signal) : redis.server.child.kill(signal));
          child.stdin.end();
          const [code] = await once(child, 'exit');
          await (trouble === 'gone' ? redis.server.start() : redis.server.child.kill('SIGCONT'));
          expect(code).to.equal(7);
        });
      }
    });
  }

  describe('a queue', () => {
    it('lets a running task push during close', async () => {
      const [started, closing] = [gate(), gate()];
      const queue = redis.queue(
        (task, callback) => void (started.open(), closing.then(() => queue.push(2, callback))),
      );
      await queue.push(1);
      await started;
      await Promise.all([queue.close(), closing.open()]);
      expect(await redis.queue().counts()).to.include({ completed: 1, waiting: 1 });
    });

    it('does not take a busy thread for an unreachable Redis', async () => {
      const queue = redis.queue(undefined, { timeout: 500 });
      await until(() => queue.idle().catch(() => false));
      const pushed = queue.push(1);
      await new Promise(setImmediate);
      block(700);
      expect(await pushed).to.be.a('string');
    });

    it('fails drain() in time', async () => {
      await redis.server.stop();
      const { code } = await failure(redis.queue(undefined, { timeout: 50 }).drain());
      await redis.server.start();
      expect(code).to.equal('ERR_DURABLE_UNREACHABLE');
    });

    it('says which tasks of an array a full Redis took, and its workers back off', async () => {
      const producer = redis.queue();
      await producer.push('first');
      redis.cli(
        'config',
        'set',
        'maxmemory',
        Number(/used_memory:(\d+)/.exec(redis.cli('info', 'memory'))[1]) + 2e6,
      );
      const { stored, message } = await failure(producer.push(upTo(120).map(() => 'x'.repeat(30_000))));
      expect([message.includes('OOM'), stored.length, stored.at(-1)]).to.eql([true, 120, undefined]);
      expect(stored.filter(Boolean).length + 1)
        .to.equal(await producer.length())
        .and.be.above(1);

      redis.cli('config', 'set', 'maxmemory', 1);
      redis.cli('config', 'resetstat');
      const worker = redis.queue(async () => {});
      await failure(worker.error());
      expect(Number(/errorstat_OOM:count=(\d+)/.exec(redis.cli('info', 'errorstats'))[1])).to.be.below(20);
      redis.cli('config', 'set', 'maxmemory', 0);
      await worker.drain();
    });

    it("follows a worker's keep, and drops each result from the events once it is read", async () => {
      redis.queue(async (n) => n, { keep: 0, concurrency: 8 });
      const producer = redis.queue();
      expect(await producer.pushAsync(upTo(500))).to.eql(upTo(500));
      await until(() => redis.cli('xlen', key('events')) === '0');
      expect(await producer.counts()).to.include({ completed: 0 });
    });

    it('finds all missed results in one look', async () => {
      const producer = redis.queue();
      let found = 0;
      const results = upTo(1500).map((n) => producer.pushAsync(n).then(() => found++));
      await until(async () => (await producer.length()) === 1500);
      const endAll = `for _, id in ipairs(redis.call('ZRANGE', KEYS[1] .. 'prioritized', 0, -1)) do
        redis.call('HSET', KEYS[1] .. id, 'finishedOn', 1, 'returnvalue', '{"format":1}') end`;
      redis.cli('eval', endAll, 1, key(''));
      redis.cli('config', 'resetstat');
      await Promise.all(results);
      expect(found).to.equal(1500);
      expect(Number(/cmdstat_hexists:calls=(\d+)/.exec(redis.cli('info', 'commandstats'))[1])).to.be.at.most(
        1500,
      );
    });

    it('lets two instances retry at once, and forgets the stalls', async () => {
      const worker = redis.queue(() => Promise.reject(new Error('no')));
      const [id] = await worker.push(upTo(30));
      await worker.drain();
      await worker.close();
      redis.cli('hset', key(id), 'stc', 11);
      const [one, other] = await Promise.all([redis.queue().retry(), redis.queue().retry()]);
      expect([one + other, redis.cli('hget', key(id), 'stc')]).to.eql([30, '']);
    });

    it("lists, retries and removes another program's jobs", async () => {
      const bare = new Queue(redis.name, { connection: { url: redis.server.url }, prefix: 'async-classic' });
      await bare.addBulk([null, { mine: 1 }, 'odd'].map((data) => ({ name: 'other', data })));
      await bare.close();
      const worker = redis.queue(() => expect.fail('ran'));
      await worker.drain();
      await worker.close();
      redis.cli('hset', key(3), 'data', '{broken', 'failedReason', '{"format":');
      const queue = redis.queue();
      const failed = await queue.failed();
      expect(failed.slice(1).map(({ task }) => task)).to.eql([{ mine: 1 }, '{broken']);
      expect([failed[2].error.message, await queue.retry('1'), await queue.remove('3')]).to.eql([
        '{"format":',
        1,
        true,
      ]);
    });

    it('says that it cannot run on BullMQ 5, which does not block an install', () => {
      const project = new Project().install('bullmq@5');
      project.install(tarballs()['async-classic']);
      const script =
        "try { require('async-classic/durable').durableQueue('q', { connection: {} }) } catch (error) { error.message }";
      expect(project.node('-p', script)).to.match(/needs BullMQ 6, and 5\.\d+\.\d+ is installed/);
    });
  });

  describe('a schedule', () => {
    it('does not run again for other options, however many instances bring them', async () => {
      const first = redis.schedule({ every: DAY }, async () => {});
      await until(async () => (await runsOf(first)).length);
      await first.close();
      const next = nextRun();
      for (const [options, expected] of [
        [{ every: DAY, retryDelay: 5 }, next],
        [{ every: 2 * DAY }, next + DAY],
      ]) {
        const jobs = upTo(3).map(() => redis.schedule(options, async () => {}));
        await Promise.all(jobs.map((job) => job.ready()));
        expect([nextRun(), (await runsOf(jobs[0])).length]).to.eql([expected, 1]);
        await Promise.all(jobs.map((job) => job.close()));
      }
    });

    it('keeps a run that is due when its times change', async () => {
      await redis.schedule({ cron: '* * * * * *' }, async () => {}).close();
      await until(() => nextRun() < Date.now());
      const job = redis.schedule({ cron: '0 0 1 1 *' }, async () => 'ran');
      await until(async () => (await job.history()).lastResult);
      expect(nextRun()).to.be.above(Date.now());
    });

    it('follows the retries of the instance that runs it, and retry: false', async () => {
      await redis.schedule({ every: DAY }, async () => {}).close();
      const job = redis.schedule({ every: DAY, retryDelay: 1, attempts: 9 }, async ({ attempt }) => {
        throw Object.assign(new Error('no'), { retry: attempt < 3 });
      });
      await until(async () => (await runsOf(job)).length >= 3);
      await job.close();
      expect(redis.cli('zcard', `async-classic-schedules:${redis.name}:delayed`)).to.equal('1');
    });

    it('leaves no retry and no history when it is removed during a run', async () => {
      const removed = gate();
      const job = redis.schedule({ every: DAY, retryDelay: DAY }, async () => {
        removed.open(await job.remove());
        throw new Error('late');
      });
      await removed;
      await job.close();
      expect(redis.cli('keys', `*:${redis.name}:*`)).to.not.match(/delayed|ledger|repeat/);
    });

    it('counts its runs beyond those that it keeps', async () => {
      const job = redis.schedule({ every: 20, keep: 1 }, async () => {});
      await until(async () => (await job.history()).runCount > 2);
      expect(await runsOf(job)).to.have.length(1);
    });

    it('holds a due run back until waitUntil is true', async () => {
      let asked = 0;
      const job = redis.schedule({ every: DAY, waitUntil: () => ++asked > 2 }, async () => asked);
      expect(await until(async () => (await job.history()).lastResult)).to.equal(3);
      expect(await runsOf(job)).to.have.length(1);
    });

    it('leaves a run that is held back to the next instance', async () => {
      const asked = gate();
      const first = redis.schedule({ every: DAY, waitUntil: () => void asked.open() }, async () => 'first');
      await asked;
      await first.close();
      const job = redis.schedule({ every: DAY }, async () => 'second');
      expect(await until(async () => (await job.history()).lastResult)).to.equal('second');
    });

    it('keeps a run at whose start Redis pauses', async () => {
      await redis.schedule({ every: DAY }, async () => {}).close();
      const relay = await relayTo(redis.server);
      let isTaken = false;
      relay.watch = (data) => {
        isTaken ||= redis.cli('llen', `async-classic-schedules:${redis.name}:active`) === '1';
        if (!isTaken || !/hgetall[^]*:ledger/i.test(data)) return;
        relay.watch = () => {};
        redis.cli('client', 'pause', 1500, 'all');
      };
      const ran = gate();
      const job = redis.schedule({ every: DAY, timeout: 500, connection: relay.url }, async () => ran.open());
      const reports = reportsOf(job);
      await ran;
      expect(reports.map(({ code }) => code)).to.include('ERR_DURABLE_UNREACHABLE');
    });

    it('declares itself again when Redis has lost it', async () => {
      const job = redis.schedule({ every: 50 }, async () => {});
      await job.ready();
      redis.cli('flushall');
      expect(await until(async () => (await runsOf(job)).length > 2)).to.equal(true);
    });

    it('gives up a run that keeps killing its instance', async () => {
      await redis.schedule({ every: DAY }, async () => {}).close();
      redis.cli('hset', `async-classic-schedules:${redis.name}:repeat:schedule:${nextRun()}`, 'stc', 11);
      const job = schedule(redis.name, { every: DAY, connection: redis.server.url }, () =>
        expect.fail('ran'),
      );
      expect((await failure(job.error())).code).to.equal('ERR_DURABLE_STALLED');
      await job.close();
    });
  });

  it("does not take the id '=a' for 'a'", async () => {
    const queue = redis.queue();
    await queue.push(1, { id: 'a' });
    expect([await queue.remove('=a'), await queue.length()]).to.eql([false, 1]);
  });

  it('takes what is assigned to drain and concurrency, and refuses what it cannot honour', async () => {
    const [drained, three] = [gate(), gate()];
    let running = 0;
    const queue = redis.queue(() => (++running === 3 && three.open(), three));
    queue.concurrency = 3;
    queue.drain = drained.open;
    await queue.push([1, 2, 3]);
    await drained;
    expect(() => (queue.concurrency = 0)).to.throw('durableQueue: concurrency');
    expect(() => (queue.saturated = () => {})).to.throw('saturated cannot be set');
  });

  it('works under a prefix with a space', async () => {
    redis.queue(async (n) => n, { prefix: 'my shop', keep: 0 });
    expect(await redis.queue(undefined, { prefix: 'my shop' }).pushAsync(7)).to.equal(7);
  });

  it('names a bad rate limit', () => {
    expect(() => durableQueue('a', { connection: redis.server.url, rateLimit: 5 })).to.throw(
      'durableQueue: option rateLimit',
    );
  });
});
