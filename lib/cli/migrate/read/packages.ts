// All that is known of packages outside the project. test/hosts/table.test.js tries each row on the real package.

export interface KnownPackage {
  /** For a test runner: the first version that waits for the promise of a test. */
  awaitsTestsFrom?: string;
  /** For a web framework: whether a handler may be `async` and still take `next`. */
  takesAsyncHandlers?: boolean;
  /** The methods that run a function inside a context, which ends when the function returns. */
  scopes?: string[];
  /** The methods that set the context of whatever is called next. */
  entersScope?: string[];
  /** The methods that call a function once for each row or page. */
  repeats?: string[];
  /** The methods whose callback has no error argument. */
  withoutError?: string[];
  /** The numbers of results that a method may give. */
  results?: Record<string, number[]>;
  /** The methods that return a promise of the same result when they get no callback. Without `methods`, all do. */
  promises?: { from?: string; methods?: string[]; /** The member that has them. */ under?: string };
  /** The module of Node whose functions it replaces. */
  patches?: string;
}

const words = (text: string): string[] => text.trim().split(/\s+/);
const giving = (counts: number[], methods: string): Record<string, number[]> =>
  Object.fromEntries(words(methods).map((method) => [method, counts]));

const FS_WITHOUT_RESULT =
  'writeFile appendFile unlink rename rmdir rm chmod utimes copyFile symlink link access';
const FS_WITH_RESULT = 'readFile readdir stat lstat readlink realpath mkdtemp';
const FS: KnownPackage = {
  withoutError: ['exists'],
  results: {
    ...giving([0], FS_WITHOUT_RESULT),
    ...giving([1], `${FS_WITH_RESULT} exists open`),
    ...giving([2], 'read write'),
  },
};
const FS_PROMISES = words(`${FS_WITHOUT_RESULT} ${FS_WITH_RESULT} mkdir`);

const MONGODB = `findOne findOneAndUpdate findOneAndDelete findOneAndReplace insertMany updateOne updateMany replaceOne
  deleteOne deleteMany countDocuments estimatedDocumentCount distinct bulkWrite`;

export const PACKAGES: Record<string, KnownPackage> = {
  'mocha': { awaitsTestsFrom: '1.18.0' },
  'jasmine': { awaitsTestsFrom: '2.7.0' },
  'jest': { awaitsTestsFrom: '20.0.0' },

  'express': { takesAsyncHandlers: true },
  'connect': { takesAsyncHandlers: true },
  'restify': { takesAsyncHandlers: false },
  'fastify': { takesAsyncHandlers: false },

  'async_hooks': { scopes: ['run', 'exit', 'runInAsyncScope'], entersScope: ['enterWith'] },
  'domain': { scopes: ['run'], entersScope: ['enter'] },
  'cls-hooked': { scopes: ['run', 'runAndReturn'], entersScope: ['enter'] },
  'sqlite3': { scopes: ['serialize', 'parallelize'], repeats: ['each'] },
  'aws-sdk': { repeats: ['eachPage', 'eachItem'] },

  'fs': { ...FS, promises: { methods: FS_PROMISES, under: 'promises' } },
  'graceful-fs': { ...FS, patches: 'fs' },
  'mock-fs': { patches: 'fs' },
  'fs-extra': {
    promises: {
      from: '3.0.0',
      methods: words(
        'readFile writeFile readdir stat unlink rename copy move remove ensureDir outputFile readJson writeJson',
      ),
    },
  },
  'dns': { results: giving([1, 2], 'lookup') },
  'child_process': { results: giving([2], 'exec execFile') },
  'request': { results: giving([2], 'default get post put patch head del') },

  'mongoose': {
    promises: {
      from: '5.4.0',
      methods: words(
        `${MONGODB} find findById findByIdAndUpdate findByIdAndDelete aggregate create save validate exec`,
      ),
    },
  },
  'mongodb': {
    promises: { from: '3.1.0', methods: words(`${MONGODB} insertOne createIndex toArray connect close`) },
  },
  'pg': { promises: { from: '8.0.3', methods: ['query', 'end'] } },
  'ioredis': {
    promises: {
      from: '4.0.0',
      methods:
        words(`get set setex mget del unlink exists expire incr decr hget hset hgetall hdel lpush rpush lpop rpop
        lrange sadd srem smembers zadd zrem zrange publish exec quit`),
    },
  },
};

export const knownPackage = (name: string): KnownPackage | undefined =>
  Object.hasOwn(PACKAGES, name) ? PACKAGES[name] : undefined;

/** Every method that some package has in one of these lists. */
export const methodsListedAs = (list: 'scopes' | 'entersScope' | 'repeats'): Set<string> =>
  new Set(Object.values(PACKAGES).flatMap((known) => known[list] ?? []));
