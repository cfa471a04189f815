// Compiles against @types/async and against us. It has the `Function` and `any` that such programs have.
/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-unsafe-function-type */
import * as fs from 'fs';
import async from 'async';
import type { AsyncResultCallback, Dictionary, ErrorCallback, QueueObject } from 'async';

declare const done: ErrorCallback;
declare const files: string[];
declare const anything: (...args: any[]) => void;
declare const opaque: Function;
declare const task: async.AsyncFunction<string>;
declare const visit: async.AsyncIterator<string>;
declare const measure: async.AsyncResultIterator<string, number>;
declare const test: async.AsyncBooleanIterator<string>;
declare const collection: async.IterableCollection<string>;
type Failure = { status: number };

async.map<string, fs.Stats, Error>(files, fs.stat, (error, stats) => [error?.message, stats?.[0]?.size]);
async.map(files, fs.stat, (_error, stats: (fs.Stats | undefined)[] | undefined) => stats);
async.mapLimit<string, number, Failure>(
  files,
  2,
  (_file, callback) => callback({ status: 1 }),
  (error) => error?.status,
);
async.map(collection, (file: string, callback: Function) => callback(null, file), anything);
async.each<string>(collection, visit, done);
async.eachLimit(files, 2, (file, callback) => fs.unlink(file, callback), done);
async.forEachOf<number, Error>({ a: 1 }, (n, key, callback) => callback(n && key ? null : undefined), done);
async.mapValues<number, string>(
  { a: 1 },
  (n, key, callback) => callback(null, key + n),
  (_error, all) => all.other?.length,
);
async.filter(files, test, (_error, kept) => kept?.length);
async.filter<string>(files, test, anything as async.AsyncResultArrayCallback<string>);
async.some(files, test, anything as async.AsyncBooleanResultCallback);
async.reduce<string, number>(
  files,
  0,
  (sum, file, callback) => callback(null, sum! + file.length),
  (_error, sum) => sum?.toFixed(),
);
async.reduce(files, 0, anything as async.AsyncMemoIterator<string, number>, done);
async.sortBy<string, number>(files, measure, (_error, sorted) => sorted?.[0]?.length);
async.concat<string, string, Error>(files, (file, callback) => callback(null, [file]), done);
async.transform<number, string>([1], (into, n, _index, callback) => (into.push(String(n)), callback()), done);
async.transform<number, number>(
  { a: 1 },
  (into, n, key, callback) => ((into[key] = n), callback()),
  (_error, all) => all.a,
);
async.times<string>(
  2,
  (n, callback) => callback(null, String(n)),
  (_error, all) => all?.[0]?.length,
);

async.series<string>([task, (callback) => callback(null, 'b')], (_error, all) => all?.[0]?.length);
async.series([(callback) => callback(), (callback) => callback(null, 1)], done);
async.series([task, task], anything as async.AsyncResultArrayCallback<string>);
async.parallel<string, Failure>({ a: (callback) => callback({ status: 1 }) }, (error, all) => [
  error?.status,
  all.a,
]);
async.parallel({ a: task }, anything as async.AsyncResultObjectCallback<string>);
async.parallel([(callback: Function) => callback()], (error?: Error | null) => error);
async.parallelLimit(
  files.map((file) => (callback: ErrorCallback) => fs.unlink(file, callback)),
  2,
  done,
);
async.waterfall(
  [(next: Function) => next(null, 1, 2), (a: number, b: number, next: any) => next(null, a + b)],
  (error, sum) => [error, sum],
);
async.waterfall(
  [(next: AsyncResultCallback<string>) => next(null, 'a'), measure],
  anything as AsyncResultCallback<number>,
);
async.waterfall(
  [
    async.apply(fs.readFile, 'a', 'utf8'),
    async.asyncify(JSON.parse),
    (data: any, next: ErrorCallback) => next(data),
  ],
  done,
);
async.waterfall([async.constant('a', 'utf8'), fs.readFile, anything], done);
async.waterfall([opaque, opaque], (_error, result: string | undefined) => result);
async.waterfall<number, Failure>([opaque], (error, n) => [error?.status, n?.toFixed()]);
async.whilst<number>(
  (callback) => callback(null, true),
  (callback) => callback(null, 1),
  (_error, n) => n?.toFixed(),
);
async.doUntil(
  (callback) => callback(),
  (callback) => callback(null, true),
  done,
);
async.forever((next) => next(), done);
async.race<string, Error>([task], (_error, text) => text?.length);
async.tryEach([task], (_error, text) => text?.length);
async.retry<string, Failure>(
  { times: 2, errorFilter: (error) => error.status > 1 },
  (callback) => callback(null, 'a'),
  (error) => error?.status,
);
async.retryable<string>({ arity: 1 } as async.RetryOptions<Error>, task)(done);
async.applyEach([opaque], 'a', done);
async.autoInject<Failure>({ a: opaque }, (error, results) => [error?.status, results.a]);

interface Results {
  a: number;
  b: string;
}
const graph: async.AsyncAutoTasks<Results, Error> = {
  a: anything,
  b: ['a', (results: Results, callback: ErrorCallback) => callback(results && null)],
};
async.auto<Results>(graph, (_error, results) => results?.b.length);
async.auto<Results, Error>(
  { a: (callback: AsyncResultCallback<number>) => callback(null, 1), b: ['a', anything] },
  2,
  done,
);
async.auto(
  { a: (callback: any) => callback(), b: ['a', (results: any, callback: any) => callback(null, results.a)] },
  done,
);
async.auto<any>(
  { a: (callback) => callback(null), b: ['a', (results, callback) => callback(results.a)] },
  (_error, results) => results.b,
);

const queue: QueueObject<string> = async.queue<string>((_file, callback) => callback(), 2);
queue.push('a', (error) => error?.message);
queue.push<number, Failure>(['a'], (error, n) => [error?.status, n?.toFixed()]);
queue.remove(({ data, priority }: async.DataContainer<string>) => data.length > priority);
queue.error((error, file) => [error.message, file.length]);
queue.workersList<async.DataContainer<string>, async.CallbackContainer>()[0].data.trim();
async.queue<string, Failure>((_file, callback) => callback({ status: 1 })).drain(anything);
async
  .queue<string, Error>((_file, callback) => callback(new Error()))
  .push<number>('a', (_error, n) => n?.toFixed());
async.queue<string, number, Error>(measure).concurrency = 2;
export const others: [async.AsyncPriorityQueue<string>, async.AsyncCargoQueue, async.AsyncQueue<string>] = [
  async.priorityQueue(visit as async.AsyncWorker<string>, 1),
  async.cargo<string>((batch, callback) => callback(batch.length ? null : undefined), 2),
  async.cargoQueue<string, Error>((_batch, callback) => callback(), 2, 2),
];
others[0].push('a', 1, done);

async.memoize(measure)('a', (error: Error, n: number) => [error, n]);
async.memoize(opaque, opaque)(1, 2, 3);
async.unmemoize(opaque)();
async.seq(measure, opaque)('a', done);
async.compose(anything, anything)(1, (error: Error, text: string) => [error, text]);
async.ensureAsync(anything)(1, done);
async.timeout<string, Error>(task, 5)(done);
async.timeout<string, number, Error>(measure, 5, 'info')('a', (_error, n) => n?.toFixed());
async.timeout((callback) => callback(null), 5)(done);
async.reflect<string, Error>(task)((_error, { value, error }) => [value?.length, error?.message]);
async.parallel(
  [async.reflect((callback) => callback(null, 1)), async.constant(1), async.apply(anything, 1)],
  done,
);
async.parallel(async.reflectAll<string>([task]), done);
async.nextTick(opaque, 1);
async.log(anything, 1);

export async function awaited() {
  const sizes: number[] = await async.map<string, number>(files, async (file: string) => file.length);
  const texts: string[] = await async.series<string>([task]);
  const named: Dictionary<string> = await async.series<string, Error>({ a: task });
  const pair: [number, string] = await async.parallel<unknown, [number, string]>([anything, task]);
  const inferred: { a: number } = await async.parallel({ a: (callback) => callback(null, 1) });
  const last: number = await async.waterfall<number>([opaque]);
  const loose: string = await async.waterfall([(next: any) => next(null, 'a')]);
  const found: string = await async.detect(files, test);
  const pushed: number = await queue.pushAsync<number>('a');
  const assigned: number = await queue.push('a');
  const results: Results = await async.auto<Results>(graph);

  const values: Dictionary<number> = await async.mapValues<string, number>({ a: 'a' }, anything);
  await Promise.all([queue.drain(), async.each(files, visit), async.retry(3, async () => 1)]);
  return [sizes, texts, named, pair, inferred, last, loose, found, pushed, assigned, results, values];
}

async.queue<string, number>((task: string, callback: async.AsyncResultCallback<number>) =>
  callback(new Error(task), 1),
);
async.queue<string, RangeError>((task, callback) => callback(new RangeError(task)));
