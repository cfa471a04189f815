'use strict';
const { Readable, Writable } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const { async, expect, failure, manual, turns, cursor, sinon } = require('../support');

const boom = new Error('boom');

/** Reads to the end, and gives the values followed by the error if there is one. */
async function readOut(stream) {
  const seen = [];
  try {
    for await (const value of stream) seen.push(value);
  } catch (error) {
    seen.push(error);
  }
  return seen;
}

describe('mapStream', () => {
  for (const [ordered, expected] of [
    [true, ['a', 'b', 'c']],
    [false, ['c', 'a', 'b']],
  ]) {
    it(`gives ${expected} with ordered: ${ordered}`, async () => {
      const task = manual();
      const reading = readOut(async.mapStream([0, 1, 2], { concurrency: 3, ordered }, task));
      for (const n of [2, 0, 1]) task.end(n, null, 'abc'[n]);
      expect(await reading).to.eql(expected);
    });
  }

  it('reads nothing before it is asked, and no further ahead than its limit', async () => {
    const source = cursor(100);
    const stream = async.mapStream(source, 3, async (n) => n);
    await turns();
    expect(source.read).to.equal(0);
    await stream.next();
    await turns();
    expect(source.read).to.equal(4);
  });

  it('closes its source on break, and on return before the first read', async () => {
    const source = cursor(100);
    for await (const n of async.mapStream(source, 2, (item, callback) => callback(null, item)))
      if (n === 1) break;
    expect(source.closed).to.equal(true);
    const unread = cursor(5);
    const stream = async.mapStream(unread, 2, expect.fail);
    await stream.return();
    expect([await stream.next(), unread.next().done]).to.eql([{ done: true, value: undefined }, true]);
  });

  it('works inside stream.pipeline', async () => {
    const written = [];
    const sink = new Writable({
      objectMode: true,
      write: (chunk, _, callback) => callback(void written.push(chunk)),
    });
    await pipeline(
      Readable.from([1, 2, 3]),
      (source) => async.mapStream(source, 2, async (n) => n * 2),
      sink,
    );
    expect(written).to.eql([2, 4, 6]);
  });

  it('gives the results before a failed item, then its error, and starts nothing more', async () => {
    const task = manual();
    const reading = readOut(async.mapStream([0, 1, 2, 3], 3, task));
    task.end(1, boom);
    task.end(2, null, 'after');
    task.end(0, null, 'before');
    expect([await reading, task.items()]).to.eql([
      ['before', boom],
      [0, 1, 2],
    ]);
  });

  it('fails with what the iteratee or the source throws', async () => {
    expect(await readOut(async.mapStream([1], 1, sinon.stub().throws(boom)))).to.eql([boom]);
    async function* failing() {
      yield 1;
      throw boom;
    }
    expect(await readOut(async.mapStream(failing(), 2, async (n) => n))).to.eql([1, boom]);
  });

  it("goes on under errors: 'all', and waits under errors: 'wait'", async () => {
    const failsAt1 = async (n) => (n === 1 ? Promise.reject(boom) : n);
    const [first, second, error] = await readOut(
      async.mapStream([0, 1, 2], { concurrency: 1, errors: 'all' }, failsAt1),
    );
    expect([first, second, error.errors]).to.eql([0, 2, [boom]]);

    const [task, ended] = [manual(), sinon.spy()];
    readOut(async.mapStream([0, 1], { concurrency: 2, errors: 'wait' }, task)).then(ended);
    task.end(0, boom);
    await turns();
    expect(ended.called).to.equal(false);
    task.end(1, null, 'late');
    await turns();
    expect(ended.args).to.eql([[[boom]]]);
  });

  it('fails at once when its signal aborts', async () => {
    const controller = new AbortController();
    const next = async.mapStream([0], { concurrency: 1, signal: controller.signal }, manual()).next();
    controller.abort(boom);
    expect(await failure(next)).to.equal(boom);
  });

  it('names a bad argument', () => {
    expect(() => async.mapStream([], undefined, expect.fail)).to.throw(RangeError, 'mapStream: limit');
    expect(() => async.mapStream([], { ordered: true }, expect.fail)).to.throw(
      RangeError,
      'option concurrency',
    );
    expect(() => async.mapStream([], { concurrency: 1, sorted: true }, expect.fail)).to.throw(
      'unknown option sorted',
    );
    expect(() => async.mapStream([], 1)).to.throw(TypeError, 'iteratee');
  });
});
