'use strict';
const ts = require('typescript');
const { async, load, expect, failure } = require('../../support');

const fp = load('fp');

describe('fp, given a generator function', () => {
  it('runs it as a coroutine', async () => {
    const isBig = function* (n) {
      return (yield Promise.resolve(n)) > 1;
    };
    expect([await fp.filter(isBig)([1, 2]), await fp.every(isBig)([1, 2])]).to.eql([[2], false]);
    expect(
      await fp.map(
        fp.indexed(function* (_n, index) {
          return yield Promise.resolve(index);
        }),
      )([5]),
    ).to.eql([0]);
  });
});

describe('fp.indexed', () => {
  const all = fp.indexed((...args) => args);

  it('adds the index or key and the collection, whatever the parameters are', async () => {
    expect(await fp.map(all)(['a'])).to.eql([['a', 0, ['a']]]);
    expect(
      await fp.mapLimit(
        1,
        fp.indexed((_item, callback) => callback),
      )({ x: 1 }),
    ).to.eql(['x']);
    const visit = fp.indexed((seen, item, index, items) => [...seen, item + index + items.join('')]);
    expect(await fp.reduceRight(visit, [])(['a', 'b'])).to.eql(['b1ab', 'a0ab']);
  });

  it('says where it does not work', async () => {
    expect((await failure(async.map([1], all))).message).to.include('indexed:');
  });
});

describe('fp.decorator', () => {
  for (const experimentalDecorators of [false, true]) {
    it(`gives each instance its own wrapper, with experimentalDecorators ${experimentalDecorators}`, async () => {
      const source = 'class Store { reads = 0; @memoized async load(id) { return id + ++this.reads; } }';
      const code = ts.transpile(source, { target: ts.ScriptTarget.ES2022, experimentalDecorators });
      const Store = new Function('memoized', `${code}; return Store;`)(
        fp.decorator((method) => async.memoize(method, { ttl: 600_000 })),
      );
      const [first, second] = [new Store(), new Store()];
      expect([
        await first.load('a'),
        await first.load('a'),
        await first.load('b'),
        await second.load('b'),
      ]).to.eql(['a1', 'a1', 'b2', 'b1']);
    });
  }
});
