'use strict';
const { PassThrough, Readable } = require('node:stream');
const { async, load, expect, failure, turns } = require('../support');

const fp = load('fp');
const boom = new Error('boom');

/** A web stream that gives `chunks` and then waits. */
function webStream(...chunks) {
  const stream = new ReadableStream({
    start: (controller) => chunks.forEach((chunk) => controller.enqueue(chunk)),
    cancel: () => void (stream.wasCancelled = true),
  });
  return stream;
}

describe('a source is closed', () => {
  const readers = {
    eachLimit: (source, signal) => async.eachLimit(source, { concurrency: 2, signal }, async () => {}),
    readAll: (source, signal) => async.readAll(source, { signal }),
    mapStream: (source, signal) => async.mapStream(source, { concurrency: 2, signal }, async () => {}).next(),
    fp: (source, signal) => fp.eachLimit({ concurrency: 2, signal }, () => {})(source),
  };
  for (const [name, read] of Object.entries(readers)) {
    it(`by ${name} under a signal that aborted before the first read, or in the middle of one`, async () => {
      for (const isEarly of [true, false]) {
        const [node, web, controller] = [new PassThrough(), webStream(), new AbortController()];
        if (isEarly) controller.abort(boom);
        const failures = [node, web].map((source) => failure(read(source, controller.signal)));
        await turns();
        controller.abort(boom);
        expect(await Promise.all(failures)).to.eql([boom, boom]);
        await turns();
        expect([node.destroyed, web.wasCancelled, web.locked]).to.eql([true, true, false]);
      }
    });
  }

  it('and a web stream is unlocked at its end or error', async () => {
    const ending = new ReadableStream({ start: (controller) => (controller.enqueue(1), controller.close()) });
    const failing = new ReadableStream({ pull: (controller) => controller.error(boom) });
    expect([await async.map(ending, async (n) => n), await failure(async.map(failing, expect.fail))]).to.eql([
      [1],
      boom,
    ]);
    expect([ending.locked, failing.locked]).to.eql([false, false]);
  });
});

describe('readAll', () => {
  it('counts every kind of binary chunk against maxBytes', async () => {
    const chunks = [
      new ArrayBuffer(200),
      new SharedArrayBuffer(200),
      new DataView(new ArrayBuffer(200)),
      new Float64Array(25),
      new Blob([new ArrayBuffer(200)]),
    ];
    for (const chunk of chunks)
      expect((await failure(async.readAll([chunk], { maxBytes: 100 }))).code).to.equal(
        'ERR_STREAM_TOO_LARGE',
      );
    expect(await async.readAll([new Uint8Array([1]).buffer, new Uint8Array([2])])).to.eql(
      Buffer.from([1, 2]),
    );
  });

  it('gives for an empty stream the type that a full one would', async () => {
    expect(await async.readAll(new PassThrough().end())).to.eql(Buffer.alloc(0));
    expect(await async.readAll(new PassThrough().setEncoding('utf8').end())).to.equal('');
    expect(await async.readAll(new PassThrough({ objectMode: true }).end())).to.eql([]);
  });

  it('gives the type that it is asked for', async () => {
    const halves = [...Buffer.from('é')].map((byte) => Buffer.from([byte]));
    expect([
      await async.readAll(halves, { as: 'text' }),
      await async.readAll(Readable.from([]), { as: 'text' }),
    ]).to.eql(['é', '']);
    expect([await async.readAll(['a'], { as: 'bytes' }), await async.readAll(['a'], { as: 'array' })]).to.eql(
      [Buffer.from('a'), ['a']],
    );
    expect((await failure(async.readAll([{}], { as: 'text' }))).message).to.include('readAll: option as');
  });

  it('refuses a second read of one stream, and leaves the first whole', async () => {
    const stream = Readable.from(['a', 'b']);
    const [first, second] = [async.readAll(stream), failure(async.readAll(stream))];
    expect([await first, (await second).code]).to.eql(['ab', 'ERR_STREAM_ALREADY_READ']);
  });
});
