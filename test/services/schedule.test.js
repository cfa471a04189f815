'use strict';
const { once } = require('node:events');
const { Queue } = require('bullmq');
const { async, expect, viaCallback } = require('../support');
const { useRedis, gate } = require('./redis');

describe('schedule', () => {
  const redis = useRedis();
  const historyWith = (job, test) =>
    async.waitFor(
      async () => {
        const history = await job.history();
        return test(history) && history;
      },
      { interval: 10 },
    );
  const bareQueue = () =>
    new Queue(redis.name, { connection: { url: redis.server.url }, prefix: 'async-classic-schedules' });
  async function nextRun() {
    const bare = bareQueue();
    const [{ next }] = await bare.getJobSchedulers();
    await bare.close();
    return next;
  }
  const runs = (count) => (history) => history.runs.length >= count;

  it('runs each slot on one of three instances, at its offset', async () => {
    const starts = [];
    const jobs = [1, 2, 3].map(() =>
      redis.schedule({ every: 500, offset: 200 }, async () => starts.push(Date.now())),
    );
    const history = await historyWith(jobs[0], runs(4));
    expect(new Set(starts.map((time) => Math.floor((time - 200) / 500))).size).to.equal(starts.length);
    expect((await nextRun()) % 500).to.equal(200);
    expect(history).to.include({
      enabled: true,
      lastResult: history.runs[0].result,
      lastSuccessAt: history.runs[0].endedAt,
    });
  });

  it('starts at a multiple of its period with an offset of 0', async () => {
    const every = 1e9;
    await redis.schedule({ every, offset: 0 }, () => {}).ready();
    expect(await nextRun()).to.equal(Math.ceil(Date.now() / every) * every);
  });

  it('never overlaps a run that outlasts its period', async () => {
    const jobs = [1, 2, 3].map(() => redis.schedule({ every: 20 }, (callback) => async.sleep(90, callback)));
    const history = await historyWith(jobs[0], runs(5));
    history.runs
      .slice(1)
      .forEach((run, index) => expect(run.endedAt).to.be.at.most(history.runs[index].startedAt));
  });

  it('follows a cron expression with an offset', async () => {
    const job = redis.schedule({ cron: '*/2 * * * * *', offset: 1000 }, async () => 'ran');
    await historyWith(job, runs(2));
    expect((await nextRun()) % 2000).to.equal(1000);
  });

  it('retries after its delay, and remembers the last error beside the last success', async () => {
    const job = redis.schedule({ every: 1000, retryDelay: 50 }, async ({ attempt }) => {
      if (attempt === 1) throw Object.assign(new Error('cold'), { code: 'E_COLD' });
      return attempt;
    });
    const heard = job.error().catch((error) => error.code);
    const {
      runs: [second, first],
      lastError,
      lastResult,
    } = await historyWith(job, runs(2));
    expect([first.status, second.status, lastError.code, lastResult, await heard]).to.eql([
      'failed',
      'succeeded',
      'E_COLD',
      2,
      'E_COLD',
    ]);
    expect(second.startedAt - first.endedAt).to.be.at.least(50);
  });

  it('aborts a run at its longest time', async () => {
    const job = redis.schedule({ every: 100, maxRunTime: 20 }, ({ signal }) => once(signal, 'abort'));
    const { lastError } = await historyWith(job, runs(2));
    expect([lastError.code, lastError.message]).to.eql([
      'ETIMEDOUT',
      `schedule: ${redis.name} ran longer than 20 ms`,
    ]);
  });

  it('skips a run that `when` refuses, and bounds its history', async () => {
    let [asked, ran] = [0, 0];
    const job = redis.schedule(
      { every: 30, keep: 2, when: ({ lastSuccessAt }) => ++asked && !lastSuccessAt },
      () => ++ran,
    );
    const history = await historyWith(job, () => asked > 4);
    expect([ran, history.lastResult, ...history.runs.map((run) => run.status)]).to.eql([
      1,
      1,
      'skipped',
      'skipped',
    ]);
  });

  it('stays disabled through a restart, until it is enabled', async () => {
    const first = redis.schedule({ cron: '0 0 1 1 *' }, () => 'never');
    await viaCallback(first.disable);
    await first.close();
    const job = redis.schedule({ every: 20 }, () => 'ran');
    const ticks = gate();
    redis.name += '-clock';
    let count = 0;
    redis.schedule({ every: 20 }, () => ++count === 5 && ticks.open());
    await ticks;
    expect(await job.history()).to.eql({ enabled: false, runCount: 0, runs: [] });
    await job.enable();
    expect((await historyWith(job, runs(1))).lastResult).to.equal('ran');
  });

  it('has one next run however often it is declared, and none after remove', async () => {
    const bare = bareQueue();
    let job;
    for (const cron of ['0 0 1 1 *', '0 0 1 1 *', '0 0 2 1 *', '0 0 2 1 *']) {
      await job?.close();
      await (job = redis.schedule({ cron }, () => {})).ready();
      expect([await bare.getJobSchedulersCount(), await bare.count()]).to.eql([1, 1]);
    }
    await job.remove();
    expect([await bare.getJobSchedulersCount(), await bare.count()]).to.eql([0, 0]);
    await bare.close();
  });

  it('names a bad option', () => {
    const bad = {
      cron: { cron: 'often' },
      every: {},
      offset: { every: 5, offset: 5 },
      timeZone: { cron: '* * * * *', timeZone: 'Mars' },
    };
    for (const [name, options] of Object.entries(bad))
      expect(() => redis.schedule(options, () => {})).to.throw(new RegExp(`schedule: .*${name}`));
  });
});
