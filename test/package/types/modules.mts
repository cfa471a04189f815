import async, { mapLimit, type QueueObject } from 'async-classic';
import series from 'async-classic/series';
import map2 from 'async-classic/v2/map.js';
import { is, textOf } from './exact.js';

is<Promise<string[]>>()(mapLimit([1], 2, textOf));
is<Promise<string[]>>()(map2([1], textOf));
is<Promise<[number]>>()(series([async () => 1]));
export const queues: [QueueObject<number, string>, async.QueueObject<number>] = [
  async.queue(textOf),
  async.queue(textOf),
];
