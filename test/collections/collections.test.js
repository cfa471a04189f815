'use strict';
const { Readable } = require('node:stream');
const { versions, async: main, expect, viaCallback, manual, sinon } = require('../support');

const WORDS = ['bb', 'a', 'ccc'];
const isLong = (word) => word.length > 1;

/** For each family: what its iteratee computes, and what that makes of WORDS. */
const FAMILIES = {
  each: [isLong, undefined],
  map: [(word) => word.length, [2, 1, 3]],
  filter: [isLong, ['bb', 'ccc']],
  reject: [isLong, ['a']],
  detect: [(word) => word.length > 2, 'ccc'],
  some: [isLong, true],
  every: [isLong, false],
  concat: [(word) => [...word], [...'bbaccc']],
  groupBy: [isLong, { true: ['bb', 'ccc'], false: ['a'] }],
  sortBy: [(word) => word.length, ['a', 'bb', 'ccc']],
};

const SOURCES = {
  array: () => WORDS,
  arrayLike: () => ({ ...WORDS, length: 3 }),
  object: () => ({ x: 'bb', y: 'a', z: 'ccc' }),
  set: () => new Set(WORDS),
  stream: () => Readable.from(WORDS),
};

describe('the collection functions', () => {
  for (const [family, [compute, expected]] of Object.entries(FAMILIES)) {
    for (const name of [family, `${family}Series`, `${family}Limit`].filter((each) => main[each])) {
      it(`${name} gives its result by callback and by promise, over every kind of collection`, async () => {
        const limit = /Limit/.test(name) ? [2] : [];
        for (const source of Object.values(SOURCES)) {
          const [error, result] = await viaCallback(main[name], source(), ...limit, (word, callback) =>
            setImmediate(callback, null, compute(word)),
          );
          expect([error, result]).to.eql([null, expected]);
          expect(await main[name](source(), ...limit, async (word) => compute(word))).to.eql(expected);
        }
      });
    }
  }

  it('keep the order of the items when they end out of order', () => {
    const [task, final] = [manual(), sinon.spy()];
    main.map([0, 1, 2], task, final);
    for (const n of [2, 0, 1]) task.end(n, null, `r${n}`);
    expect(final.args).to.eql([[null, ['r0', 'r1', 'r2']]]);
    expect(() => task.end(0)).to.throw('Callback was already called.');
  });

  it('refuse an iteratee that is no function', () => {
    expect(() => main.map([], 'fn', expect.fail)).to.throw('expected a function');
    expect(() => versions.v2.map([], 'fn', expect.fail)).to.throw(TypeError, 'must be a function');
  });

  it('group under symbols', async () => {
    const key = Symbol('group');
    expect((await main.groupBy([1, 2], async () => key))[key]).to.eql([1, 2]);
  });
});

describe('reduceRight', () => {
  const join = async (text, item) => text + item;

  it('takes iterables, array-likes and objects', async () => {
    for (const name of ['set', 'arrayLike', 'object'])
      expect(await main.reduceRight(SOURCES[name](), '', join)).to.equal('cccabb');
    expect(await main.reduceRight(null, 'seed', join)).to.equal('seed');
  });

  it('refuses a stream, whose last item it cannot know', () => {
    expect(() => main.reduceRight(SOURCES.stream(), '', join)).to.throw(TypeError, 'reduceRight: items');
  });
});

describe('times', () => {
  it('refuses a count that is no whole number', () => {
    for (const count of [-1, 1.5, undefined, null, NaN])
      expect(() => main.times(count, expect.fail, expect.fail)).to.throw(RangeError, 'times: count');
  });

  it('in v2 rounds a count up and takes one below 0 for 0', async () => {
    expect(await Promise.all([1.5, -1].map((count) => versions.v2.times(count, async (n) => n)))).to.eql([
      [0, 1],
      [],
    ]);
  });
});
