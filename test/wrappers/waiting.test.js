'use strict';
const { getEventListeners } = require('node:events');
const { PassThrough, Readable } = require('node:stream');
const { async, expect, failure, viaCallback, fakeClock, sinon, turns } = require('../support');

const boom = new Error('boom');

describe('sleep', () => {
  it('waits longer than setTimeout can', () => {
    const clock = fakeClock();
    const woke = sinon.spy();
    async.sleep(2 ** 33, woke);
    clock.tick(2 ** 33 - 1);
    expect(woke.called).to.equal(false);
    clock.tick(1);
    expect(woke.args).to.eql([[null]]);
  });

  it('reports its progress up to the end', async () => {
    const clock = fakeClock();
    const seen = [];
    const slept = async.sleep(30, { onProgress: ({ done, total }) => seen.push(`${done}/${total}`) });
    clock.runAll();
    await slept;
    expect(seen).to.eql(['10/30', '20/30', '30/30']);
  });

  it('names a bad argument', async () => {
    expect(() => async.sleep('soon', expect.fail)).to.throw(RangeError, 'sleep: ms');
    expect((await failure(async.sleep(1, { sginal: 1 }))).message).to.equal('sleep: unknown option sginal');
  });
});

describe('an abort', () => {
  const waits = {
    sleep: (signal) => async.sleep(100, { signal, onProgress() {} }),
    waitFor: (signal) => async.waitFor(() => false, { signal, timeout: 100 }),
    repeat: (signal) => async.repeat(100, () => {}, { signal }),
    readAll: (signal) => async.readAll(new PassThrough(), { signal }),
  };
  for (const [name, wait] of Object.entries(waits)) {
    it(`ends ${name}, and leaves no timer or listener`, async () => {
      const clock = fakeClock();
      const controller = new AbortController();
      const ended = failure(wait(controller.signal));
      controller.abort(boom);
      expect([await ended, await failure(wait(controller.signal))]).to.eql([boom, boom]);
      expect([clock.countTimers(), getEventListeners(controller.signal, 'abort')]).to.eql([0, []]);
    });
  }
});

describe('waitFor', () => {
  it('gives the first truthy value of a test of any style', async () => {
    const clock = fakeClock();
    const ready = () => clock.now >= 100 && clock.now;
    const tests = [ready, async () => ready(), (callback) => callback(null, ready())];
    const values = Promise.all(tests.map((test) => async.waitFor(test, { interval: 40 })));
    await clock.runAllAsync();
    expect(await values).to.eql([120, 120, 120]);
  });

  it('passes an error or a throw on at once', async () => {
    expect(await viaCallback(async.waitFor, (callback) => callback(boom))).to.eql([boom]);
    expect(await viaCallback(async.waitFor, sinon.stub().throws(boom))).to.eql([boom]);
  });

  it('fails when time is up, even while the test hangs', async () => {
    const clock = fakeClock();
    const errors = Promise.all(
      [undefined, 'too slow', boom].map((error) =>
        failure(async.waitFor((_callback) => {}, { timeout: 10, error })),
      ),
    );
    clock.tick(10);
    expect((await errors).map(({ message, code }) => [message, code])).to.eql([
      ['waitFor: timed out after 10 ms', 'ETIMEDOUT'],
      ['too slow', 'ETIMEDOUT'],
      ['boom', undefined],
    ]);
  });
});

describe('repeat', () => {
  it('keeps its interval without overlapping, until the task gives a value', async () => {
    const clock = fakeClock();
    const starts = [];
    const ended = async.repeat(100, (callback) =>
      setTimeout(
        callback,
        [30, 250, 0, 0][starts.length],
        null,
        starts.push(clock.now) === 4 ? 0 : undefined,
      ),
    );
    await clock.runAllAsync();
    expect(await ended).to.equal(0);
    expect(starts.map((at) => Math.floor(at / 10) * 10)).to.eql([0, 100, 350, 450]);
  });
});

describe('withTimeout', () => {
  it('gives the outcome of a promise or a task of any style, and leaves no timer', async () => {
    const clock = fakeClock();
    const tasks = [
      Promise.resolve(1),
      async () => 1,
      (signal) => Promise.resolve(+!signal.aborted),
      (_signal, done) => done(null, 1),
      (callback) => callback(null, 1),
    ];
    expect(await Promise.all(tasks.map((task) => async.withTimeout(task, 10)))).to.eql([1, 1, 1, 1, 1]);
    expect([await viaCallback(async.withTimeout, Promise.reject(boom), 10), clock.countTimers()]).to.eql([
      [boom, undefined],
      0,
    ]);
  });

  it("aborts the task's signal when time is up, and fails or falls back", async () => {
    const clock = fakeClock();
    const reasons = [];
    const task = (signal, callback) =>
      signal.addEventListener('abort', () => callback(reasons.push(signal.reason.code)));
    const outcomes = Promise.all([
      failure(async.withTimeout(task, 10)),
      ...[{ fallback: undefined }, { fallback: async () => 'made' }].map((options) =>
        async.withTimeout(task, 10, options),
      ),
    ]);
    clock.tick(10);
    const [error, ...fallbacks] = await outcomes;
    expect([error.name, fallbacks, reasons]).to.eql([
      'TimeoutError',
      [undefined, 'made'],
      ['ETIMEDOUT', 'ETIMEDOUT', 'ETIMEDOUT'],
    ]);
  });
});

describe('settle', () => {
  it('never fails, and gives an error as it is', async () => {
    const failing = [
      Promise.reject(0),
      async () => Promise.reject(0),
      (callback) => callback(boom),
      (_callback) => sinon.stub().throws(boom)(),
    ];
    expect(
      (await Promise.all(failing.map((work) => async.settle(work)))).map(({ ok, error }) => [ok, error]),
    ).to.eql([
      [false, 0],
      [false, 0],
      [false, boom],
      [false, boom],
    ]);
    expect(await viaCallback(async.settle, (callback) => callback(null, 1, 2))).to.eql([
      null,
      { ok: true, value: [1, 2] },
    ]);
    expect(await async.settle(() => 1)).to.eql({ ok: true, value: 1 });
  });

  it('lets a throw of its own callback propagate', () => {
    expect(() => async.settle((callback) => callback(), sinon.stub().throws(boom))).to.throw(boom);
  });
});

describe('timed', () => {
  it('gives the value and the time, or the error', async () => {
    const clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'performance'] });
    const timed = async.timed((callback) => setTimeout(callback, 40, null, 'value'));
    clock.tick(40);
    expect([await timed, await failure(async.timed(Promise.reject(boom)))]).to.eql([
      { value: 'value', ms: 40 },
      boom,
    ]);
  });
});

describe('readAll', () => {
  it('collects bytes, text and objects', async () => {
    expect(await async.readAll(Readable.from([Buffer.from('a'), 'é']))).to.eql(Buffer.from('aé'));
    expect(await viaCallback(async.readAll, ['a', 'b'])).to.eql([null, 'ab']);
    expect(await async.readAll(Readable.from([{ id: 1 }]))).to.eql([{ id: 1 }]);
    expect(await async.readAll(new PassThrough().end())).to.eql(Buffer.alloc(0));
    expect(await async.readAll(new PassThrough({ encoding: 'utf8' }).end())).to.equal('');
    expect(await async.readAll(new Blob(['web']).stream())).to.eql(Buffer.from('web'));
  });

  it('refuses and closes a stream as soon as it passes maxBytes', async () => {
    const stream = new PassThrough({ encoding: 'utf8' });
    stream.write('éé');
    expect((await failure(async.readAll(stream, { maxBytes: 3 }))).code).to.equal('ERR_STREAM_TOO_LARGE');
    await turns();
    expect(stream.destroyed).to.equal(true);
    expect(await async.readAll(['éé'], { maxBytes: 4 })).to.equal('éé');
    expect((await failure(async.readAll([Buffer.alloc(16 * 1024 * 1024 + 1)]))).code).to.equal(
      'ERR_STREAM_TOO_LARGE',
    );
  });

  it('passes on the error of the stream, and names a bad argument', async () => {
    expect(await failure(async.readAll(new PassThrough().destroy(boom)))).to.equal(boom);
    expect(() => async.readAll('file.txt', expect.fail)).to.throw(TypeError, 'readAll: stream');
  });
});
