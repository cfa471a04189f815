import { visiting } from '../collections/each.js';
import { finish } from '../core/call/finish.js';
import { aSignal, check, checkOptions, type Rule } from '../core/check.js';
import { codedError } from '../core/errors.js';
import { defaultLoops } from '../core/iterate/general-loop.js';
import { withLimit } from '../core/iterate/loop.js';
import { ASYNC_ITERATOR, ITERATOR, requireBuiltIns, WeakTable } from '../core/platform/built-ins.js';
import { defaultPolicy } from '../core/policy.js';
import type { OnResult } from '../core/public-types.js';
import type { Callback, Items } from '../core/types.js';
import { optionsAndCallback } from './arguments.js';

export interface ReadAllOptions {
  /** The most bytes to accept. 16 MiB if left out. */
  maxBytes?: number;
  /** Aborting it fails the call with the signal's reason. */
  signal?: AbortSignal;
  /** The form of the result, whatever the chunks are: `'bytes'`, `'text'` or `'array'`. */
  as?: keyof Kinds<unknown>;
}

interface Kinds<Chunk> {
  bytes: Bytes;
  text: string;
  array: Chunk[];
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
    : [Chunk] extends [ArrayBufferView | ArrayBufferLike]
      ? Bytes
      : Chunk[];

type Stream<Chunk> = AsyncIterable<Chunk> | Iterable<Chunk>;

const DEFAULT_MAX_BYTES = 16 * 1024 * 1024;
const aStream: Rule = [
  'a stream or an iterable of chunks',
  (value) => typeof value === 'object' && value && (ASYNC_ITERATOR in value || ITERATOR in value),
];
const aSize: Rule = ['a number, 0 or more', (value) => typeof value === 'number' && value >= 0, RangeError];

const aKind: Rule = ['bytes, text or array', (value) => /^(bytes|text|array)$/.test(value as string)];

type Binary = ArrayBufferView | ArrayBufferLike;
type Source = { readableEncoding?: unknown; readableObjectMode?: boolean };

const isText = (chunk: unknown): chunk is string => typeof chunk === 'string';
const tagOf = (chunk: unknown): string => Object.prototype.toString.call(chunk).slice(8, -1);
const isBinary = (chunk: unknown): chunk is Binary =>
  ArrayBuffer.isView(chunk) || /ArrayBuffer$/.test(tagOf(chunk));

function bytesOf(chunk: unknown): Uint8Array {
  if (isText(chunk)) return new TextEncoder().encode(chunk);
  if (!ArrayBuffer.isView(chunk)) return new Uint8Array(chunk as ArrayBuffer);
  return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
}

/** An object has no size of its own, and counts as 1 as it does in Node's streams. */
function sizeOf(chunk: unknown): number {
  if (isText(chunk) || isBinary(chunk)) return bytesOf(chunk).length;
  return /^(Blob|File)$/.test(tagOf(chunk)) ? (chunk as Blob).size : 1;
}

/** If there was no chunk, the stream itself tells what it would have given. */
function kindOf(stream: Source, chunks: unknown[]): keyof Kinds<unknown> {
  if (!chunks.length) return stream.readableEncoding ? 'text' : stream.readableObjectMode ? 'array' : 'bytes';
  if (chunks.every(isText)) return 'text';
  return chunks.every((chunk) => isText(chunk) || isBinary(chunk)) ? 'bytes' : 'array';
}

function join(chunks: unknown[], size: number, kind: keyof Kinds<unknown>): unknown {
  if (kind === 'array') return chunks;
  if (kind === 'text' && chunks.every(isText)) return chunks.join('');
  const joined = typeof Buffer === 'function' ? Buffer.alloc(size) : new Uint8Array(size);
  let offset = 0;
  for (const bytes of chunks.map(bytesOf)) {
    joined.set(bytes, offset);
    offset += bytes.length;
  }
  return kind === 'text' ? new TextDecoder().decode(joined) : joined;
}

const taken = new WeakTable<object, true>();

/** Two readers of one stream would each get a part of it, and neither would know. */
function takeOnce(stream: object): boolean {
  if (taken.has(stream)) return false;
  if ('pipe' in stream || 'getReader' in stream || 'next' in stream) taken.set(stream, true);
  return true;
}

/**
 * Reads a whole stream. Beyond `maxBytes`, it closes the stream and fails with the code
 * `ERR_STREAM_TOO_LARGE`.
 * @param stream A Node stream, a web stream or an async iterable.
 * @param options {@link ReadAllOptions}.
 * @returns A Buffer for bytes, a string for text, and an array for objects.
 * @example
 * const { Readable } = await import('node:stream');
 * await async.readAll(Readable.from(['one ', 'two']), { maxBytes: 100 }); // => 'one two'
 * @example
 * const { Readable } = await import('node:stream');
 * await async.readAll(Readable.from(['too long']), { maxBytes: 3 }).catch((error) => error.code); // => 'ERR_STREAM_TOO_LARGE'
 */
export function readAll<Chunk, Kind extends keyof Kinds<Chunk>>(
  stream: Stream<Chunk>,
  options: ReadAllOptions & { as: Kind },
): Promise<Kinds<Chunk>[Kind]>;
export function readAll<Chunk>(stream: Stream<Chunk>, options?: ReadAllOptions): Promise<Collected<Chunk>>;
export function readAll<Chunk>(stream: Stream<Chunk>, callback: OnResult<Collected<Chunk>>): void;
export function readAll<Chunk>(
  stream: Stream<Chunk>,
  options: ReadAllOptions | undefined,
  callback: OnResult<Collected<Chunk>>,
): void;
export function readAll(stream: unknown, ...rest: unknown[]): unknown {
  requireBuiltIns('readAll', ['Symbol.iterator', 'TextEncoder']);
  const [options, callback] = optionsAndCallback<ReadAllOptions>(rest);
  return finish(defaultPolicy, callback, (done) => {
    check('readAll', 'stream', stream, aStream);
    const {
      maxBytes = DEFAULT_MAX_BYTES,
      signal,
      as,
    } = checkOptions('readAll', options, {
      maxBytes: aSize,
      signal: aSignal,
      as: aKind,
    });
    if (!takeOnce(stream as Source))
      return done(codedError('readAll: the stream has been read already', 'ERR_STREAM_ALREADY_READ'));
    const chunks: unknown[] = [];
    let size = 0;
    const take = (chunk: unknown, next: Callback): void => {
      size += sizeOf(chunk);
      if (size > maxBytes)
        return next(codedError(`readAll: the stream is over ${maxBytes} bytes`, 'ERR_STREAM_TOO_LARGE'));
      if (as && as !== 'array' && !isText(chunk) && !isBinary(chunk))
        return next(new TypeError(`readAll: option as is ${as}, and a chunk is neither text nor bytes`));
      chunks.push(chunk);
      next();
    };
    withLimit(
      defaultLoops,
      'readAll',
      visiting,
      stream as Items,
      { concurrency: 1, signal },
      take,
      (error: unknown) =>
        error ? done(error) : done(null, join(chunks, size, as ?? kindOf(stream as Source, chunks))),
    );
  });
}
