'use strict';
const { async, expect, failure, escaping, manual, turns } = require('../support');

const boom = new Error('boom');
const failing = async () => {
  await turns();
  throw boom;
};
const refusing = async () => Promise.reject(new Error('refused'));

describe('an async hook', () => {
  it('onRetry is waited for', async () => {
    let token = 'expired';
    const onRetry = async () => (await turns(3), (token = 'fresh'));
    expect(
      await async.retry({ times: 2, onRetry }, async () => (token === 'fresh' ? 'ok' : refusing())),
    ).to.equal('ok');
  });

  const calls = {
    'onRetry': () => async.retry({ onRetry: failing }, refusing),
    'errorFilter': () => async.retry({ errorFilter: failing, interval: 600_000 }, refusing),
    'onProgress of a loop, for the last item too': () =>
      async.eachLimit([1], { onProgress: failing }, async () => {}),
    'onProgress of a loop that goes on': () =>
      async.eachLimit([1, 2], { onProgress: failing }, (n, next) => n === 1 && next()),
    'onProgress of auto': () => async.auto({ a: async () => 1 }, { onProgress: failing }),
    'onProgress of sleep': () => async.sleep(1, { onProgress: failing }),
  };
  for (const [name, call] of Object.entries(calls)) {
    it(`${name} fails the call with its rejection`, async () => {
      const escaped = await escaping(async () => expect(await failure(call())).to.equal(boom));
      expect(escaped).to.eql({ uncaught: [], unhandled: [] });
    });
  }

  it('whose call has failed already, or that of a queue, raises an exception', async () => {
    const escaped = await escaping(async () => {
      await failure(async.eachLimit([1], { onProgress: failing }, refusing));
      await async.queue(async () => {}, { onProgress: failing }).push(1);
    });
    expect(escaped).to.eql({ uncaught: [boom, boom], unhandled: [] });
  });
});

describe('after kill', () => {
  it('the failure of a running task still reaches the error handler', async () => {
    const [worker, heard] = [manual(), []];
    const queue = async.queue(worker);
    queue.error((error, task) => heard.push([error, task]));
    queue.push('running');
    await turns();
    queue.kill();
    worker.end('running', boom);
    expect(heard).to.eql([[boom, 'running']]);
  });
});
