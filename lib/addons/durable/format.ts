// What is stored in Redis. A change that an older release would misread needs a new FORMAT, and a way to read every older one.
import { inspect } from 'node:util';
import { codedError, withCause } from '../../core/errors.js';
import { isPlainObject } from '../../core/platform/keys.js';

export const FORMAT = 1;
export const DEFAULT_MAX_BYTES = 1024 * 1024;
const MAX_DEPTH = 500;

export interface StoredTask {
  format: number;
  task: unknown;
  maxBackoff?: number | undefined;
}

export interface StoredResult {
  format: number;
  value?: unknown;
  /** Why the result could not be stored. The task itself succeeded. */
  unfit?: string;
}

export interface StoredError {
  name: string;
  message: string;
  code?: string | number;
}

/** Says where and how JSON would change `value`. A property that is `undefined` may go: it reads back the same. */
function flawIn(value: unknown, ancestors: object[]): [path: string, flaw: string] | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return;
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : ['', `is ${value}`];
  if (typeof value !== 'object') return ['', value === undefined ? 'is undefined' : `is a ${typeof value}`];
  if (ancestors.includes(value)) return ['', 'contains itself'];
  if (ancestors.length > MAX_DEPTH) return ['', `is nested more than ${MAX_DEPTH} deep`];
  const isArray = Array.isArray(value);
  if (!isArray && !isPlainObject(value)) return ['', `is an instance of ${value.constructor?.name}`];
  const keys = Object.keys(value);
  if (isArray && keys.length !== value.length) return ['', 'has gaps or named properties'];
  if (Object.getOwnPropertySymbols(value).length) return ['', 'has a symbol as a key'];

  ancestors.push(value);
  for (const key of keys) {
    const child = (value as Record<string, unknown>)[key];
    const found = child === undefined && !isArray ? undefined : flawIn(child, ancestors);
    if (found) return [`${isArray ? `[${key}]` : `.${key}`}${found[0]}`, found[1]];
  }
  ancestors.pop();
}

/** Gives a copy of `value` that later changes cannot reach, with its size, or throws if it cannot be stored as it is. */
export function storable(
  where: string,
  what: string,
  value: unknown,
  maxBytes: number,
): { copy: unknown; bytes: number } {
  const flaw = flawIn(value, []);
  if (flaw)
    throw codedError(
      `${where}: ${what}${flaw[0].slice(0, 200)} ${flaw[1]}, which JSON cannot carry`,
      'ERR_DURABLE_NOT_JSON',
    );
  const json = JSON.stringify(value);
  const bytes = Buffer.byteLength(json);
  if (bytes > maxBytes)
    throw codedError(
      `${where}: ${what} is ${bytes} bytes, above maxBytes of ${maxBytes}`,
      'ERR_DURABLE_TOO_LARGE',
    );
  return { copy: typeof value === 'object' ? JSON.parse(json) : value, bytes };
}

export function checkFormat(stored: { format?: unknown } | null | undefined): void {
  if (stored?.format === FORMAT) return;
  throw codedError(
    `durable: this release cannot read data of format ${String(stored?.format)}`,
    'ERR_DURABLE_FORMAT',
  );
}

export function parsedOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The task in a job's data. For a job that another program wrote, that is all of it. */
export function taskIn(data: unknown): unknown {
  const { format, task } = Object(data) as Partial<StoredTask>;
  return typeof format === 'number' ? task : data;
}

/** BullMQ's `removeOnComplete` for the option `keep`. */
export const pruning = (keep: number): true | { count: number } => (keep ? { count: keep } : true);

export function packResult(value: unknown, maxBytes: number): StoredResult {
  try {
    return {
      format: FORMAT,
      value: value === undefined ? value : storable('durable', 'the result', value, maxBytes).copy,
    };
  } catch (error) {
    return { format: FORMAT, unfit: (error as Error).message };
  }
}

export function unpackResult(stored: StoredResult): unknown {
  checkFormat(stored);
  if (stored.unfit) throw codedError(stored.unfit, 'ERR_DURABLE_RESULT');
  return stored.value;
}

export function packError(error: unknown): StoredError {
  const { name, message, code } = Object(error) as Record<string, unknown>;
  return {
    name: typeof name === 'string' ? name : 'Error',
    message:
      typeof message === 'string' ? message : typeof error === 'object' ? inspect(error) : String(error),
    ...(typeof code === 'string' || typeof code === 'number' ? { code } : {}),
  };
}

export function unpackError({ name, message, code }: StoredError): Error {
  const error = code === undefined ? new Error(message) : Object.assign(new Error(message), { code });
  return Object.defineProperty(error, 'name', { value: name, writable: true, configurable: true });
}

/** BullMQ keeps only the message of a failure, so the message carries the rest. */
export function toFailure(error: unknown): Error {
  const failure = new Error(JSON.stringify({ format: FORMAT, ...packError(error) }));
  const { stack, retry } = Object(error) as { stack?: string; retry?: unknown };
  // BullMQ makes no further attempt after an error of this name.
  if (retry === false) failure.name = 'UnrecoverableError';
  return Object.assign(withCause(failure, error), { stack });
}

export function fromFailure(reason = ''): Error {
  // BullMQ's own reasons, such as a task that stalled too often, are plain text.
  const stored = Object(parsedOrText(reason)) as StoredError;
  return 'format' in stored && typeof stored.message === 'string' ? unpackError(stored) : new Error(reason);
}
