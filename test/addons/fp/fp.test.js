'use strict';
const {
  load,
  async,
  expect,
  failure,
  viaCallback,
  escaping,
  manual,
  sinon,
  turns,
} = require('../../support');

const fp = load('fp');
const boom = new Error('boom');
const isLong = (word) => word.length > 1;
const size = (word) => word.length;

const FAMILIES = {
  each: [size, undefined],
  map: [size, [2, 1, 3, 2]],
  filter: [isLong, ['bb', 'ccc', 'dd']],
  reject: [isLong, ['a']],
  detect: [(word) => word === 'a', 'a'],
  findIndex: [(word) => word === 'ccc', 2],
  some: [isLong, true],
  every: [isLong, false],
  concat: [(word) => [...word], [...'bbacccdd']],
  groupBy: [size, { 1: ['a'], 2: ['bb', 'dd'], 3: ['ccc'] }],
  sortBy: [size, ['a', 'bb', 'dd', 'ccc']],
  uniqBy: [size, ['bb', 'a', 'ccc']],
  minBy: [size, 'a'],
  maxBy: [size, 'ccc'],
};

describe('the curried collection functions', () => {
  const words = () =>
    Promise.resolve(['bb', Promise.resolve('a'), { then: (resolve) => resolve('ccc') }, 'dd']);

  for (const [family, [compute, expected]] of Object.entries(FAMILIES)) {
    it(`${family} takes any style of iteratee and promises, in every form`, async () => {
      const styles = [
        compute,
        async (word) => compute(word),
        (word, callback) => setImmediate(callback, null, compute(word)),
      ];
      for (const fn of styles) {
        for (const make of [fp[family], fp[`${family}Series`], fp[`${family}Limit`](2)]) {
          expect(await make(fn)(words())).to.eql(expected);
          expect(await make(fn, words())).to.eql(expected);
          expect((await viaCallback(make(fn), words()))[1]).to.eql(expected);
          expect(await async.waterfall([words, make(fn)])).to.eql(expected);
        }
      }
    });
  }

  it('give keys to eachOf, mapValues and pickBy, and keep their order', async () => {
    const object = () => ({ ['__proto__']: turns(2).then(() => 1), b: 2 });
    for (const suffix of ['', 'Series', 'Limit']) {
      const form = (name) => (suffix === 'Limit' ? fp[name + suffix](2) : fp[name + suffix]);
      expect(Object.entries(await form('mapValues')((n, key) => key + n)(object()))).to.eql([
        ['__proto__', '__proto__1'],
        ['b', 'b2'],
      ]);
      expect(Object.entries(await form('pickBy')((n) => n < 2)(object()))).to.eql([['__proto__', 1]]);
      const keys = [];
      await form('eachOf')((_, key) => keys.push(key))(object());
      expect(keys).to.have.members(['__proto__', 'b']);
      expect(await form('times')((n) => n)(Promise.resolve(2))).to.eql([0, 1]);
    }
  });

  it('fold with reduce, reduceRight and transform', async () => {
    const join = (text, word) => text + word;
    expect([
      await fp.reduce(join)('')(words()),
      await fp.reduceRight(join, Promise.resolve('>'), words()),
    ]).to.eql(['bbacccdd', '>ddcccabb']);
    expect(await fp.transform((into, word, key) => (into[word] = key), {}, ['a'])).to.eql({ a: 0 });
  });

  it('find the lowest index though a later item passes sooner, or -1', () => {
    const [test, final] = [manual(), sinon.spy()];
    fp.findIndexLimit(3, test, [0, 1, 2, 3], final);
    test.end(2, null, true);
    test.end(1, null, true);
    expect(final.called).to.equal(false);
    test.end(0, null, false);
    fp.findIndex(() => false, [1], final);
    expect([final.args, test.items()]).to.eql([
      [
        [null, 1],
        [null, -1],
      ],
      [0, 1, 2],
    ]);
  });

  it('choose the first of equals, and never a score that compares with nothing', async () => {
    expect(await fp.minBy((n) => turns(3 - n).then(() => 0))([1, 2])).to.equal(1);
    expect([await fp.maxBy((n) => n)([NaN, 1, null, undefined]), await fp.minBy(size)([])]).to.eql([
      1,
      undefined,
    ]);
  });

  it('fail with a throw, a rejected item or a rejected collection, and leave no rejection unhandled', async () => {
    const escaped = await escaping(async () => {
      for (const name of ['map', 'filter', 'minBy', 'findIndex']) {
        expect((await viaCallback(fp[name](sinon.stub().throws(boom)), [1]))[0]).to.equal(boom);
      }
      expect(await failure(fp.mapSeries(() => turns(2))([1, Promise.reject(boom)]))).to.equal(boom);
      expect(await failure(fp.map(size)(Promise.reject(boom)))).to.equal(boom);
    });
    expect(escaped).to.eql({ uncaught: [], unhandled: [] });
  });

  it('call a built-in with the item alone, and name a bad iteratee', async () => {
    expect(await fp.map(parseInt)(['10', '10'])).to.eql([10, 10]);
    expect(() => fp.map([1])).to.throw(TypeError, 'map: iteratee');
    expect(() => fp.mapLimit(2)()).to.throw(TypeError, 'mapLimit: iteratee');
  });
});

describe('flow and compose', () => {
  it('chain functions of any style, and forward this', async () => {
    const steps = [
      (a, b) => a + b,
      async (n) => n * 2,
      (n, callback) => callback(null, n + 1),
      function (n) {
        return this.prefix + n;
      },
    ];
    expect(await fp.flow(...steps).call({ prefix: '#' }, 1, Promise.resolve(2))).to.equal('#7');
    expect(
      await viaCallback(
        fp.compose(String, (n) => n + 1),
        1,
      ),
    ).to.eql([null, '2']);
    expect([await fp.flow()(5), await failure(fp.flow(sinon.stub().throws(boom), expect.fail)())]).to.eql([
      5,
      boom,
    ]);
    expect(() => fp.flow(size, 1)).to.throw(TypeError, 'flow: argument 2');
  });
});

describe('juxt, all and series', () => {
  it('keep the shape and order of their entries', async () => {
    expect(await fp.juxt([Math.min, (a, b, callback) => callback(null, a + b)])(1, 2)).to.eql([1, 3]);
    expect(Object.entries(await fp.all({ slow: () => turns(2).then(() => 1), quick: 2 }))).to.eql([
      ['slow', 1],
      ['quick', 2],
    ]);
    const order = [];
    await viaCallback(fp.series, [() => turns(2).then(() => order.push(1)), () => order.push(2)]);
    expect([order, await failure(fp.all([Promise.reject(boom)]))]).to.eql([[1, 2], boom]);
    expect(() => fp.juxt({ a: undefined })).to.throw(TypeError, 'juxt: entry a');
    expect((await failure(fp.all(5))).message).to.include('all: the first argument');
  });
});

describe('props', () => {
  it('resolves one level, or all with deep, and leaves the source alone', async () => {
    const inner = Promise.resolve(1);
    const shared = { list: [inner], date: new Date(0) };
    const source = { ['__proto__']: Promise.resolve(shared), again: shared };
    expect((await viaCallback(fp.props, source))[1].again.list[0]).to.equal(inner);
    const resolved = { list: [1], date: new Date(0) };
    expect(Object.entries(await fp.props(source, { deep: true }))).to.eql([
      ['__proto__', resolved],
      ['again', resolved],
    ]);
    expect(shared.list[0]).to.equal(inner);
  });

  it('says where a cycle is, also one through a promise', async () => {
    const source = { a: {} };
    source.a.back = Promise.resolve(source);
    expect((await failure(fp.props(source, { deep: true }))).message).to.equal(
      'props: the object contains itself at a.back',
    );
    expect((await failure(fp.props(1))).message).to.include('props: source');
  });
});

describe('get', () => {
  it('follows a path through promises, and gives the fallback for undefined alone', async () => {
    const source = Promise.resolve({ users: Promise.resolve([{ name: null, 'a.b': 1 }]) });
    const paths = [
      'users[0].name',
      ['users', 0, 'a.b'],
      'users.1.name',
      'users.length',
      'constructor',
      '__proto__',
    ];
    expect(await Promise.all(paths.map((path) => fp.get(path, 'none')(source)))).to.eql([
      null,
      1,
      'none',
      1,
      'none',
      'none',
    ]);
    expect([await viaCallback(fp.get, 0, undefined, ['first']), await fp.get('')(4)]).to.eql([
      [null, 'first'],
      4,
    ]);
    expect(() => fp.get({})).to.throw(TypeError, 'get: path');
  });
});

describe('coroutine', () => {
  it('waits for what is yielded, and throws failures into the generator', async () => {
    function* inner() {
      return yield Promise.resolve(1);
    }
    function* routine(n) {
      const values = yield { a: inner, b: inner(), c: [(callback) => callback(null, this.id), n] };
      try {
        yield Promise.reject(boom);
      } catch (error) {
        return [values, error];
      }
    }
    expect(await fp.coroutine.call({ id: 7 }, routine, 3)).to.eql([{ a: 1, b: 1, c: [7, 3] }, boom]);
    expect(await viaCallback(fp.coroutine, inner)).to.eql([null, 1]);
    expect((await failure(fp.coroutine(() => 1))).message).to.include('coroutine: routine');
  });

  it('lets timers fire', async () => {
    let fired = false;
    setTimeout(() => (fired = true));
    await fp.coroutine(function* () {
      while (!fired) yield Promise.resolve();
    });
    expect(fired).to.equal(true);
  });
});
