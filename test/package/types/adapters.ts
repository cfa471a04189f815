import { awaitify, cbToPromise, cbToPromiseAll, map, nodeify, nodeifyAll, nodeifyVoid } from 'async-classic';

declare function load(file: string): Promise<number[]>;
declare function load(file: string, encoding: 'utf8'): Promise<string>;
declare function read(id: number, callback: (error: Error | null, row?: string) => void): boolean;

class Store {
  constructor(readonly name: string) {}
  size(): number {
    return 0;
  }
  async get(id: number): Promise<string> {
    return String(id);
  }
}

export async function main(): Promise<unknown> {
  nodeify(load)('a', (_error, bytes) => bytes?.push(1));
  nodeify(load)('a', 'utf8', (_error, text) => text?.toUpperCase());
  (await nodeify(load)('a')).push(1);
  (await nodeify(async <Item>(items: Item[]) => items[0])([1])).toFixed();
  const doubled = await map(
    [1],
    nodeify(async (n: number) => n * 2),
  );
  doubled[0].toFixed();

  const divide = nodeify(async (a: number): Promise<[number, string]> => [a, ''], { multiArgs: true });
  divide(1, (_error, whole, rest) => [whole?.toFixed(), rest?.length]);
  (await divide(1))[1].toUpperCase();

  const transaction = async (work: (tx: string) => number) => work('tx');
  (await nodeify(transaction, { arity: 1 })((tx) => tx.length)).toFixed();
  await nodeifyVoid(transaction, { arity: 1 })((tx) => tx.length);
  nodeify(transaction)(
    (tx) => tx.length,
    (_error, size) => size?.toFixed(),
  );
  // @ts-expect-error no such option
  nodeify(transaction, { arty: 1 });

  (await awaitify(read)(1)).toUpperCase();
  awaitify(read)(1, (_error, row) => row?.length).valueOf();
  (await cbToPromise((done: (text: string) => void) => done(''), { errorFirst: false })()).toUpperCase();
  (await cbToPromiseAll({ describeStream: read }).describeStream(1)).toUpperCase();

  const module = nodeifyAll({
    Store,
    async *count() {
      yield 1;
    },
    async off() {
      return 1;
    },
  });
  for await (const n of module.count()) n.toFixed();
  new module.Store('a').size().toFixed();
  module.off((_error, n) => n?.toFixed());

  const store = new (nodeifyAll(Store))('a');
  store.get(1, (_error, text) => text?.length);
  return [store.size().toFixed(), (await store.get(1)).length, [{ load }].map(nodeifyAll)];
}
