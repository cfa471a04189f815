'use strict';
const { versions, expect } = require('../support');

const KEYS = ['__proto__', 'constructor', 'toString', 'hasOwnProperty'];
const keyed = (value) => Object.fromEntries(KEYS.map((key) => [key, value]));

function expectOwn(object, value) {
  expect(Object.getPrototypeOf(object)).to.equal(Object.prototype);
  expect(Object.entries(object)).to.eql(KEYS.map((key) => [key, value ?? [key]]));
}

for (const [version, async] of Object.entries(versions)) {
  describe(`keys are data in ${version}`, () => {
    const task = async () => ({ leaked: true });

    it('as the names of tasks', async () => {
      for (const name of ['parallel', 'series', 'auto', 'autoInject'].filter((each) => async[each])) {
        expectOwn(await async[name](keyed(task)), { leaked: true });
      }
    });

    it('as dependencies', async () => {
      const results = await async.auto({
        ['__proto__']: task,
        next: ['__proto__', async (known) => known.__proto__],
      });
      expect(results.next).to.eql({ leaked: true });
      expect(() => async.auto({ a: ['constructor', task] })).to.throw(/non-?existent dependency/);
    });

    it('in collections', async () => {
      expectOwn(await (async.mapValues ?? async.map)(keyed(1), task), { leaked: true });
      const visited = [];
      await async.eachOf(keyed(1), async (_, key) => visited.push(key));
      expect(visited).to.eql(KEYS);
    });

    it('in a memo', async () => {
      const memoized = async.memoize(async (key) => [key]);
      for (const key of [...KEYS, ...KEYS]) expect(await memoized(key)).to.eql([key]);
      expect(Object.keys(memoized.memo)).to.eql(KEYS);
    });

    if (version === 'v1') return;
    it('as groups and reflected tasks', async () => {
      expectOwn(await async.groupBy(KEYS, async (key) => key));
      expectOwn(await async.groupBy(KEYS, async (key) => [key]));
      expect(Object.keys(async.reflectAll(keyed(task)))).to.eql(KEYS);
    });
  });
}
