import { durableQueue, schedule } from 'async-classic/durable';
import * as fp from 'async-classic/fp';
import { sequence } from 'async-classic/sequence';
import v1 from 'async-classic/v1';
import v2 from 'async-classic/v2';
import { is, sizeOf, textOf } from './exact';

export async function older() {
  v1.filter(
    [1],
    (n, callback) => callback(n > 0),
    (kept) => is<number[]>()(kept),
  );
  is<v1.Dictionary<string>>()(await v1.map({ a: 1 }, textOf));
  v1.auto({ a: (callback) => callback(null, 1), b: ['a', (callback, results) => callback(null, results.a)] });
  is<number>()(v1.queue(textOf).tasks[0].data);
  is<string>()(await v1.retry(3, async () => 'a'));
  is<number>()(
    await v2.whilst(
      () => true,
      async () => 1,
    ),
  );
  const queue: v2.AsyncQueue<number, string> = v2.queue(textOf, 2);
  queue.drain = () => {};
  v2.applyEach([sizeOf], 'a', (error) => error);
  // @ts-expect-error v1 has no error argument here
  v1.some([1], (_n, callback) => callback(null, true));
  // @ts-expect-error v2 takes no options
  v2.mapLimit([1], { concurrency: 2 }, textOf);
  // @ts-expect-error its events are assigned
  queue.drain(() => {});
}

export async function pipelines() {
  is<number[]>()(await fp.map(sizeOf)(Promise.resolve(['a'])));
  is<number[]>()(await fp.map((name) => name.length, ['a', Promise.resolve('b')]));
  is<string[]>()(await fp.mapLimit(2)(textOf)([1]));
  is<string | undefined>()(await fp.minBy(sizeOf, ['a']));
  is<number>()(await fp.reduce((sum: number, n: number) => sum + n, 0)([1]));
  is<number>()(await fp.flow(fp.map(textOf), (texts) => texts.length)([1]));
  is<number>()(await fp.flow(textOf, sizeOf)(1));
  is<{ a: string; b: number }>()(await fp.props({ a: textOf(1), b: 1 }));
  is<[number, string, boolean]>()(await fp.all([1, textOf(1), () => Math.random() > 0]));
  // @ts-expect-error the second step takes a number
  fp.flow(textOf, textOf);
}

export async function sequences() {
  const steps = sequence<number, { seen: number }>()
    .step(textOf)
    .step('size', (text, run) => text.length + run.state.seen);
  is<number>()(await steps.run(1));
  is<string[]>()(await sequence<number[]>().step(textOf, { each: true }).run([1]));
  steps.run(1, (_error, size) => is<number | undefined>()(size)).pause();
  // @ts-expect-error the input is a number
  steps.run('a');
  // @ts-expect-error the value here is a string
  sequence<string>().step(textOf);
}

export async function durable(connection: string) {
  const queue = durableQueue('texts', textOf, { connection });
  is<string>()(await queue.pushAsync(1, { priority: 2 }));
  is<number[]>()(await durableQueue('sizes', sizeOf, { connection }).push(['a'], { wait: 'result' }));
  is<number>()((await queue.failed())[0].task);
  queue.retry((_error, count) => is<number | undefined>()(count));
  queue.close(() => {});
  is<boolean>()(
    (await schedule('tick', { every: 5, connection }, async ({ signal }) => signal.aborted).history())
      .enabled,
  );
  // @ts-expect-error the tasks are numbers
  queue.push('a');
}
