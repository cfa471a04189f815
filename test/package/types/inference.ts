import * as async from 'async-classic';
import mapLimit from 'async-classic/mapLimit';
import { is, sizeOf, textOf, type Callback } from './exact';

export async function collections(names: string[]) {
  is<number[]>()(await async.map(names, async (name) => name.length));
  is<number[]>()(await mapLimit(new Set(names), { concurrency: 2, errors: 'all' }, sizeOf));
  is<void>()(
    async.mapSeries(names, sizeOf, (_error, sizes) => is<(number | undefined)[] | undefined>()(sizes)),
  );
  is<string[]>()(await async.filter(names, async (name) => name.length > 1));
  is<boolean>()(await async.everyLimit(names, 2, (name, callback) => callback(null, !!name)));
  is<number>()(await async.reduce(names, 0, async (sum, name) => sum + name.length));
  is<{ a: string; b: string }>()(await async.mapValues({ a: 1, b: 2 }, async (n, key) => key + n));
  is<string[]>()(await async.concat([1], async (n) => [String(n)]));
  is<Record<string, string[]>>()(await async.groupBy(names, sizeOf));
  is<string[]>()(await async.times(2, textOf));
  is<number[]>()(await async.times(2, async (n) => n));
  is<void>()(await async.eachOf({ a: 1 }, async (n) => is<number>()(n)));
  for await (const size of async.mapStream(names, 2, sizeOf)) is<number>()(size);
  // @ts-expect-error the items are strings
  async.map(names, textOf);
  // @ts-expect-error there is no such option
  async.mapLimit(names, { concurency: 2 }, sizeOf);
  // @ts-expect-error a call with a callback gives no promise
  async.each(names, sizeOf, () => {}).then();
}

export async function flows() {
  const one = (callback: Callback<string>) => callback(null, 'one');
  is<[number, string]>()(await async.parallel([async () => 1, one]));
  is<{ a: number; b: string }>()(await async.series({ a: async () => 1, b: one }));
  is<number[]>()(
    await async.parallelLimit(
      [1, 2].map((n) => async () => n),
      2,
    ),
  );
  async.parallel([async () => 1, one], (_error, results) => is<[number, string]>()(results));
  is<string>()(await async.waterfall([one, sizeOf, textOf]));
  async.waterfall([one, sizeOf], (_error, size) => is<number | undefined>()(size));
  is<string>()(await async.waterfall([async () => 1, async (n: number) => String(n)] as const));
  async.waterfall([(next) => next(null, 1), (n, next) => next(null, n + 1)], (_error, n) => n.toFixed());
  async.waterfall(
    [1, 2].map(() => sizeOf),
    () => {},
  );
  is<string>()(await async.seq(sizeOf, textOf)('a'));
  is<string>()(await async.compose(textOf, sizeOf)('a'));
  is<number | string>()(await async.race([async () => 1, one]));
  is<string>()(await async.retry({ times: 2, factor: 2 }, one));
  is<number>()(
    await async.whilst(
      async () => true,
      async () => 1,
    ),
  );
  is<{ a: string; b: number }>()(
    await async.auto({ a: one, b: ['a', async (results) => String(results.a).length] }),
  );
  // @ts-expect-error the second step takes a number
  async.waterfall([one, textOf]);
  // @ts-expect-error the same with a callback
  async.waterfall([one, textOf], () => {});
  // @ts-expect-error the second step takes a string
  async.seq(sizeOf, sizeOf);
  // @ts-expect-error the steps are in the wrong order
  async.compose(textOf, async (n: number) => [n]);
  // @ts-expect-error there is no task of that name
  async.auto({ user: one, greeting: ['usr', async () => 1] });
}

export async function queues() {
  const queue = async.queue(textOf, { concurrency: 2, maxLength: 9 });
  is<string>()(await queue.pushAsync(1));
  is<string>()(await async.queue(async (n: number) => String(n)).push(1));
  async.queue((_n: number, callback) => callback(new Error('no'))).push(1, (error) => error?.message);
  queue.push(1, (_error, text) => is<string | undefined>()(text));
  queue.error((_error, task) => is<number>()(task));
  queue.drain = () => {};
  is<number>()(await async.priorityQueue(sizeOf).pushAsync('a', 1));
  is<number>()(await async.cargo(async (rows: string[]) => rows.length, { maxWait: 5 }).pushAsync('a'));
  // @ts-expect-error the tasks are numbers
  queue.push('a');
}

export async function wrappers() {
  is<number>()(await async.limit(sizeOf, 1)('a'));
  is<number>()(async.limit(sizeOf, 1).waiting);
  is<string>()(await async.rateLimit(textOf, { count: 1, per: 1 })(1));
  is<string>()(
    await async.debounce(async.throttle(async.once(async.delay(async.dedupe(textOf), 1)), 1), 1)(1),
  );
  is<number>()(await async.memoize(sizeOf)('a'));
  is<string>()(await async.memoize(textOf, { key: (n) => n % 2, ttl: 5 })(1));
  is<number>()(await async.timeout(async.retryable(3, async.ensureAsync(sizeOf)), 5)('a'));
  is<number | undefined>()(await async.restrict(sizeOf, { to: 1 })('a'));
  is<boolean>()(await async.negate(sizeOf)('a'));
  is<number | undefined>()((await async.reflect(sizeOf)('a')).value);
  is<number>()(await async.asyncify((text: string) => text.length)('a'));
  is<string[]>()(await async.map([1], async.limit(textOf, 1)));
  is<[string]>()(await async.series([async.apply(textOf, 1)]));
  async.nodeify(textOf)(1, (_error, text) => is<string | undefined>()(text));
  async.nodeifyVoid(textOf)(1, (error) => is<Error | null | undefined>()(error));
  async.nodeify(textOf(1), (_error, text) => is<string | undefined>()(text));
  is<number>()(await async.cbToPromise(sizeOf)('a'));
  is<[number]>()(await async.cbToPromise(sizeOf, { multiArgs: true })('a'));
  is<number>()(await async.cbToPromiseAll({ sizeOf }).sizeOf('a'));
  is<string>()(await async.nodeifyAll({ textOf }).textOf(1));
  // @ts-expect-error it takes a string
  async.limit(sizeOf, 1)(1);
  // @ts-expect-error it takes a number
  async.memoize(textOf)('a');
}

export async function waiting() {
  is<string>()(await async.waitFor((): string | undefined => 'a'));
  is<string | null>()(
    await async.withTimeout(async (signal) => String(signal.aborted), 5, { fallback: null }),
  );
  is<async.Settled<string>>()(await async.settle(textOf(1)));
  is<async.Timed<string>>()(await async.timed(() => textOf(1)));
  is<string>()(await async.readAll(['a']));
  (await async.readAll(process.stdin)).toString('utf8');
}

export async function additions(): Promise<void> {
  const labels: string[] = await async.map(
    ['a'],
    async.indexed(async (name, index) => name.repeat(index)),
  );
  const kept: string[] = await async.filter(
    labels,
    async.indexed((name, index, callback) => callback(null, name.length > index)),
  );
  const sum: number = await async.reduce(
    kept,
    0,
    async.indexed(async (total: number, name: string, index: number) => total + name.length + index),
  );
  // @ts-expect-error -- the results are numbers
  const wrong: string[] = await async.map(
    ['a'],
    async.indexed(async (_name, index) => index),
  );
  await async.each(
    wrong,
    async.indexed((name, index, callback) => callback(index ? new Error(name) : null)),
  );
  async.eachSeries(wrong, (_name, callback) => callback(async.stop()));
  const done: number = await async.retry(
    {
      errorFilter: async (error) => error.message === 'busy',
      retryAfter: (_error, attempt) => attempt * sum,
    },
    async () => 1,
  );
  const first: number = await async.race([Promise.resolve(done)]);
  const graph = await async.auto({ a: Promise.resolve(first), b: ['a', async () => 'b'] });
  graph.a satisfies number;
}
