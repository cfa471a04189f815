import { aSignal, check, checkOptions, type Rule } from '../core/check.js';
import { codedError } from '../core/errors.js';
import { finish } from '../core/finish.js';
import { iterator, modernLoops } from '../core/loop.js';
import { modern } from '../core/policy.js';
import type { AsyncResultCallback } from '../core/public-types.js';
import type { Callback } from '../core/types.js';
import { visiting } from '../collections/each.js';
import { optionsAndCallback } from './arguments.js';

export interface ReadAllOptions {
  /** The most to accept. 16 MiB if left out. */
  maxBytes?: number;
  signal?: AbortSignal;
}

/** Node's Buffer where its types are loaded, and otherwise the Uint8Array that it extends. */
export type Bytes = typeof globalThis extends { Buffer: { concat(...args: never[]): infer Joined } }
  ? Joined
  : Uint8Array;

/** What a stream of `Chunk` is collected into. A Node stream does not declare its chunks, and is taken for bytes. */
export type Collected<Chunk> = unknown extends Chunk
  ? Bytes
  : [Chunk] extends [string]
    ? string
    : [Chunk] extends [Uint8Array]
      ? Bytes
      : Chunk[];

type Stream<Chunk> = AsyncIterable<Chunk> | Iterable<Chunk>;

const DEFAULT_MAX_BYTES = 16 * 1024 * 1024;
const iterate = iterator(modernLoops, 'limited', 'readAll', visiting);
const aStream: Rule = [
  'a stream or an iterable of chunks',
  (value) =>
    typeof value === 'object' && value && (Symbol.asyncIterator in value || Symbol.iterator in value),
];
const aSize: Rule = ['a number, 0 or more', (value) => typeof value === 'number' && value >= 0, RangeError];

const isText = (chunk: unknown): chunk is string => typeof chunk === 'string';
const isBytes = (chunk: unknown): chunk is Uint8Array => ArrayBuffer.isView(chunk);

function bytesOf(chunk: string | Uint8Array): Uint8Array {
  return isText(chunk)
    ? new TextEncoder().encode(chunk)
    : new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
}

/** An object has no size of its own, and counts as 1 as it does in Node's streams. */
function sizeOf(chunk: unknown): number {
  return isText(chunk) || isBytes(chunk) ? bytesOf(chunk).length : 1;
}

function join(chunks: unknown[], size: number): unknown {
  if (chunks.length && chunks.every(isText)) return chunks.join('');
  if (!chunks.every((chunk) => isText(chunk) || isBytes(chunk))) return chunks;
  const joined = typeof Buffer === 'function' ? Buffer.alloc(size) : new Uint8Array(size);
  let offset = 0;
  for (const bytes of chunks.map(bytesOf)) {
    joined.set(bytes, offset);
    offset += bytes.length;
  }
  return joined;
}

/**
 * Collects a stream: bytes into a Buffer, text into a string, objects into an array. As soon as it passes
 * `maxBytes`, 16 MiB unless set, the stream is closed and the call fails with the code `ERR_STREAM_TOO_LARGE`.
 * @example
 * const { Readable } = require('node:stream');
 * await async.readAll(Readable.from(['one ', 'two']), { maxBytes: 100 }); // => 'one two'
 */
export function readAll<Chunk>(stream: Stream<Chunk>, options?: ReadAllOptions): Promise<Collected<Chunk>>;
export function readAll<Chunk>(stream: Stream<Chunk>, callback: AsyncResultCallback<Collected<Chunk>>): void;
export function readAll<Chunk>(
  stream: Stream<Chunk>,
  options: ReadAllOptions | undefined,
  callback: AsyncResultCallback<Collected<Chunk>>,
): void;
export function readAll(stream: unknown, ...rest: unknown[]): unknown {
  const [options, callback] = optionsAndCallback<ReadAllOptions>(rest);
  return finish(modern, callback, (done) => {
    check('readAll', 'stream', stream, aStream);
    const { maxBytes = DEFAULT_MAX_BYTES, signal } = checkOptions('readAll', options, {
      maxBytes: aSize,
      signal: aSignal,
    });
    const chunks: unknown[] = [];
    let size = 0;
    const take = (chunk: unknown, next: Callback): void => {
      size += sizeOf(chunk);
      if (size > maxBytes)
        return next(codedError(`readAll: the stream is over ${maxBytes} bytes`, 'ERR_STREAM_TOO_LARGE'));
      chunks.push(chunk);
      next();
    };
    // A decoding stream that turns out empty has given no chunk to tell text by.
    const decodes = !!(stream as { readableEncoding?: unknown }).readableEncoding;
    iterate(stream, { concurrency: 1, signal }, take, (error: unknown) =>
      error ? done(error) : done(null, decodes ? chunks.join('') : join(chunks, size)),
    );
  });
}
