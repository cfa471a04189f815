import * as async from 'async-classic';
import * as fs from 'node:fs';
import { EventEmitter } from 'node:events';
import { promisify } from 'node:util';

const load = async (id: number, retries = 3) => String(id + retries);
const isFresh = async (fresh = false) => fresh;
const nodeStyle = (error: Error | null, value?: unknown): void => void [error, value];
const task = (callback: (error: Error | null, value?: number) => void): void => callback(null, 1);

export async function optionalParameters(): Promise<string[]> {
  await async.mapLimit(['.'], 2, fs.promises.stat);
  await async.mapSeries(['.'], promisify(fs.stat));
  await async.each([1], load);
  await async.filter([1], load);
  await async.series([isFresh]);
  await async.retry(2, isFresh);
  async.queue(load).push(1);
  await async.mapLimit<number, string>([1], 2, load);
  return async.map([1], load);
}

export function argumentsLeftOut(): void {
  const get = async.nodeify(async (id: number, options?: { fresh: boolean }) => String([id, options]));
  get(1, (_error, text) => void text?.length);
  get(1, { fresh: true }, (_error, text) => void text?.length);
  async.limit(load, 1)(1, (_error, text) => void text?.length);
  // @ts-expect-error The id is not optional.
  get(() => {});
}

export function callbacksInTheStyleOfNode(): void {
  async.each([1], load, nodeStyle);
  async.map([1], load, nodeStyle);
  async.mapValues({ a: 1 }, async (n) => n, nodeStyle);
  async.reduce([1], 0, async (a, b) => a + b, nodeStyle);
  async.parallel({ task }, nodeStyle);
  async.series([task], nodeStyle);
  async.waterfall([task], nodeStyle);
  async.auto({ task }, nodeStyle);
  async.retry(2, task, nodeStyle);
  async.whilst(async () => false, task, nodeStyle);
  async.queue(load).push(1, nodeStyle);
  async.nodeify(load(1), nodeStyle);
  async.nodeifyVoid(load(1), nodeStyle);
  async.reflect(task)(nodeStyle);
  async.settle<number>(task, nodeStyle);
  async.withTimeout(task, 1, nodeStyle);
}

export async function wholeModules(): Promise<boolean> {
  class Store extends EventEmitter {
    async put(key: string): Promise<string> {
      return key;
    }
  }
  async.nodeifyAll(new Store()).on('change', (key: string) => key);
  async.nodeifyAll(new Store()).put('k', (_error, key) => void key?.length);
  const files = async.cbToPromiseAll(fs, { exclude: ['watch'] });
  files.watch('.').close();
  await files.readFile('.');
  return files.existsSync('.');
}
