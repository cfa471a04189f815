'use strict';
const { once } = require('node:events');
const http = require('node:http');
const fc = require('fast-check');
const { async, expect, failure, fakeClock, sinon, viaCallback } = require('../support');

const host = (task) => task[0];
const busy = (wait) => Object.assign(new Error('busy'), { wait });
const retryAfter = (error) => error.wait;

/** A worker that notes each start, and fails a task with the errors that are listed for it. */
function flaky(errors = {}) {
  const worker = async (task) => {
    worker.starts.push(`${task}@${Date.now()}`);
    const error = errors[task]?.shift();
    if (error) throw error;
    return task;
  };
  return Object.assign(worker, { starts: [] });
}

describe('the option retry of a queue', () => {
  let clock;
  beforeEach(() => (clock = fakeClock()));

  it('frees the slot of a task that waits for another attempt', async () => {
    const worker = flaky({ a: [busy()] });
    const results = async.queue(worker, { retry: { interval: 50 } }).pushAsync(['a', 'b']);
    await clock.tickAsync(100);
    expect([worker.starts, await Promise.all(results)]).to.eql([
      ['a@0', 'b@0', 'a@50'],
      ['a', 'b'],
    ]);
  });

  it('keeps the place of the task, and counts each attempt against the rate', async () => {
    const worker = flaky({ a: [busy()] });
    async.queue(worker, { rate: { count: 1, per: 100 }, retry: { interval: 10 } }).push(['a', 'b']);
    await clock.tickAsync(500);
    expect(worker.starts).to.eql(['a@0', 'a@100', 'b@200']);
  });

  it('keeps the priority of the task', async () => {
    const worker = flaky({ b: [busy(10)] });
    const q = async.priorityQueue(worker, { retry: { retryAfter } });
    q.push('b', 2);
    q.push('c', 3);
    await clock.tickAsync(5);
    q.push('a', 1);
    await clock.tickAsync(50);
    expect(worker.starts).to.eql(['b@0', 'a@10', 'b@10', 'c@10']);
  });

  it('gives only the last error to the callback and the error handler', async () => {
    const errors = [busy(), busy()];
    const [last, handler] = [errors[1], sinon.spy()];
    const q = async.queue(flaky({ a: errors }), { retry: 2 });
    q.error(handler);
    const outcome = viaCallback(q.push, 'a');
    await clock.tickAsync(10);
    expect((await outcome)[0]).to.equal(last);
    expect(handler.args).to.eql([[last, 'a']]);
  });

  it('counts a task that waits as accepted, for close, onIdle and drain', async () => {
    const q = async.queue(flaky({ a: [busy()] }), { retry: { interval: 50 } });
    const result = q.pushAsync('a');
    const ends = [q.close(), q.onIdle(), q.drain()].map((end) => end.then(() => Date.now()));
    await clock.tickAsync(100);
    expect([await Promise.all(ends), await result]).to.eql([[50, 50, 50], 'a']);
  });

  it("holds the task's key for the wait of retryAfter", async () => {
    const worker = flaky({ a1: [busy(100)] });
    async.queue(worker, { key: host, perKey: 1, retry: { retryAfter } }).push(['a1', 'a2', 'b1', 'b2']);
    await clock.tickAsync(500);
    expect(worker.starts).to.eql(['a1@0', 'b1@0', 'b2@0', 'a1@100', 'a2@100']);
  });

  it('holds the whole queue for that wait if it has no keys', async () => {
    const worker = flaky({ a: [busy(100)] });
    async.queue(worker, { retry: { retryAfter: async (error) => error.wait } }).push(['a', 'b']);
    await clock.tickAsync(500);
    expect(worker.starts).to.eql(['a@0', 'a@100', 'b@100']);
  });

  it("ends the wait when the task's signal aborts", async () => {
    const controller = new AbortController();
    const q = async.queue(flaky({ a: [busy()] }), { retry: { interval: 1000 } });
    const failed = failure(q.pushAsync('a', { signal: controller.signal }));
    await clock.tickAsync(10);
    controller.abort('enough');
    await clock.tickAsync(0);
    expect([await failed, q.idle(), clock.countTimers()]).to.eql(['enough', true, 0]);
  });

  it('makes no more attempts after kill', async () => {
    const worker = flaky({ a: [busy()] });
    const q = async.queue(worker, { retry: { interval: 50 } });
    const failed = failure(q.pushAsync('a'));
    await clock.tickAsync(10);
    q.kill();
    await clock.tickAsync(100);
    expect([(await failed).name, worker.starts]).to.eql(['AbortError', ['a@0']]);
  });

  it('follows errorFilter', async () => {
    const error = busy();
    const worker = flaky({ a: [error] });
    const failed = failure(async.queue(worker, { retry: { errorFilter: () => false } }).pushAsync('a'));
    await clock.tickAsync(10);
    expect([await failed, worker.starts]).to.eql([error, ['a@0']]);
  });

  it('fails only the task whose retryAfter throws', async () => {
    const thrown = new Error('no header');
    const q = async.queue(flaky({ a: [busy()] }), { retry: { retryAfter: sinon.stub().throws(thrown) } });
    const outcomes = Promise.all([failure(q.pushAsync('a')), q.pushAsync('b')]);
    await clock.tickAsync(10);
    expect(await outcomes).to.eql([thrown, 'b']);
  });

  it('is refused by name when it is no count and no object', () => {
    expect(() => async.queue(flaky(), { retry: true })).to.throw('queue: option retry must be');
    expect(() => async.priorityQueue(flaky(), { retry: { factor: 0 } })).to.throw(
      'priorityQueue: option factor',
    );
  });

  it('keeps every limit and ends every task, whatever fails and is cancelled', async () => {
    const task = fc.record({
      key: fc.constantFrom('a', 'b', '__proto__'),
      waits: fc.array(fc.option(fc.nat(40), { nil: undefined }), { maxLength: 4 }),
      takes: fc.nat(10),
      abortsAt: fc.option(fc.nat(100), { freq: 2 }),
    });
    const property = fc.asyncProperty(fc.array(task, { maxLength: 12 }), async (tasks) => {
      const [starts, running, heldUntil, faults] = [[], new Set(), new Map(), []];
      function worker(each, callback) {
        if (each.signal.aborted) faults.push('started after its abort');
        if (Date.now() < heldUntil.get(each.key)) faults.push('started while its key was held');
        if (Date.now() - starts.at(-3) < 20) faults.push('over the rate');
        starts.push(Date.now());
        running.add(each);
        if (running.size > 3) faults.push('over the concurrency');
        if ([...running].filter(({ key }) => key === each.key).length > 2) faults.push('over perKey');
        setTimeout(() => {
          running.delete(each);
          const attempt = each.attempts++;
          callback(attempt < each.waits.length ? Object.assign(busy(each.waits[attempt]), { each }) : null);
        }, each.takes);
      }
      const hold = ({ wait, each: { key } }) => {
        if (wait) heldUntil.set(key, Math.max(heldUntil.get(key) ?? 0, Date.now() + wait));
        return wait;
      };
      const limits = { concurrency: 3, key: ({ key }) => key, perKey: 2, rate: { count: 3, per: 20 } };
      const q = async.queue(worker, { ...limits, retry: { times: 3, interval: 5, retryAfter: hold } });
      const pushed = tasks.map((each) => {
        const controller = new AbortController();
        if (each.abortsAt !== null) setTimeout(() => controller.abort(), each.abortsAt);
        return { ...each, attempts: 0, signal: controller.signal };
      });
      const ended = Promise.allSettled(pushed.map((each) => q.pushAsync(each, { signal: each.signal })));
      await clock.tickAsync(5000);
      expect([faults, q.idle(), clock.countTimers()]).to.eql([[], true, 0]);
      (await ended).forEach(({ status }, at) => {
        const { abortsAt, attempts, waits } = pushed[at];
        if (abortsAt !== null) return;
        expect([status, attempts]).to.eql(
          waits.length < 3 ? ['fulfilled', waits.length + 1] : ['rejected', 3],
        );
      });
    });
    await fc.assert(property, { seed: 40, numRuns: 60 });
  });
});

describe('a queue that fetches', () => {
  it('sends a host nothing during its Retry-After, and finishes every request when it is closed', async () => {
    const log = [];
    const server = http.createServer((request, response) => {
      const isFirst = !log.length;
      log.push(request.url);
      response.writeHead(isFirst ? 429 : 200, { 'retry-after': '0.02' }).end();
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    async function get(url) {
      const response = await fetch(url);
      await response.text();
      if (!response.ok) throw Object.assign(new Error('refused'), { response });
    }
    const retry = { retryAfter: ({ response }) => response.headers.get('retry-after') * 1000 };
    const q = async.queue(get, { key: (url) => url.host, perKey: 1, retry });
    const requests = q.pushAsync(
      [1, 2, 3].map((id) => new URL(`http://127.0.0.1:${server.address().port}/${id}`)),
    );
    await Promise.all([...requests, q.close()]).finally(() => server.close());
    expect(log).to.eql(['/1', '/1', '/2', '/3']);
  });
});
