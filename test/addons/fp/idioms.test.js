'use strict';
const { async, expect, failure, load } = require('../../support');

const [fp, { sequence }] = [load('fp'), load('sequence')];
const never = new Promise(() => {});

describe('values and promises in place of functions', () => {
  it('take part in a race', async () => {
    expect(await async.race([never, Promise.resolve(1)])).to.equal(1);
    expect(await fp.race([never, () => never, 2])).to.equal(2);
    expect((await failure(fp.race(1))).message).to.include('race: entries');
  });

  it('are tasks of auto, unless they look like a slip', async () => {
    const sum = async ({ a, b, c }) => a + b + c;
    const results = await async.auto({ a: [1], b: Promise.resolve(2), c: 3, d: ['a', 'b', 'c', sum] });
    expect(results.d).to.equal(6);
    for (const b of [undefined, ['a']])
      expect((await failure(async.auto({ a: 1, b }))).message).to.equal('expected a function');
  });

  it('stand in a template, and resolve deeply by themselves', async () => {
    expect(await fp.juxt({ next: (n) => n + 1, fixed: 'x' })(1)).to.eql({ next: 2, fixed: 'x' });
    for (const value of [7, null, new Date(0)])
      expect(await fp.props(Promise.resolve(value), { deep: true })).to.equal(value);
  });
});

describe('the steps of a flow', () => {
  const pair = (n, callback) => callback(null, n, 2);

  it('take several results apart, or as one array', async () => {
    const steps = [(a, b, callback) => callback(null, a + b), async (a, b) => a + b, ([a, b]) => a + b];
    steps.push(([a, b], callback) => callback(null, a + b));
    for (const step of steps) expect(await fp.flow(pair, step)(1)).to.equal(3);
  });

  it('may be coroutines, while a generator of items stays a source', async () => {
    function* addOne(n) {
      yield Promise.resolve();
      return n + 1;
    }
    function* twice(n) {
      yield n;
      yield n;
    }
    expect(await fp.flow(addOne, twice, fp.map(String))(1)).to.eql(['2', '2']);
    expect(
      await sequence()
        .step(addOne)
        .step(twice)
        .step((n) => -n, { each: true })
        .run(1),
    ).to.eql([-2, -2]);
  });
});

describe('the steps of a sequence', () => {
  it('wait for a member of their group, and read it, by position', async () => {
    const members = sequence()
      .step((_, run) => run.result(2) + 1, { after: 2 })
      .step((_, run) => run.result(-1) + 1, { after: -1 })
      .step(() => 1);
    expect(
      await sequence()
        .step(() => 'before')
        .group(members)
        .run(),
    ).to.eql([2, 3, 1]);
    const lost = sequence().group(sequence().step(() => 1, { after: -1 }));
    expect((await failure(lost.run())).message).to.include('waits for -1');
  });

  it('otherwise read a step before the group, if there is one', async () => {
    const members = [() => 1, (_, run) => run.result(0)];
    expect(await sequence().group(members, { concurrency: 1 }).run()).to.eql([1, 1]);
    expect(
      await sequence()
        .step(() => 0)
        .group(members, { concurrency: 1 })
        .run(),
    ).to.eql([1, 0]);
  });

  it('are removed by position or by function', async () => {
    const [a, b] = [(text) => `${text}a`, (text) => `${text}b`];
    const both = () => sequence().step(a).step(b);
    expect([await both().remove(0).run(''), await both().remove(b).run('')]).to.eql(['b', 'a']);
    const removing = (step) =>
      sequence()
        .step((text, run) => (run.remove(step), text))
        .step(a)
        .step(b)
        .run('');
    expect([await removing(a), await removing(2)]).to.eql(['b', 'a']);
  });

  it('may be made with apply', async () => {
    const add = (a, b, callback) => callback(null, a + b);
    expect(
      await sequence()
        .step(async.apply(add, 1, 2))
        .step(async.apply(add, 10))
        .run(),
    ).to.equal(13);
  });

  it('are counted with each repetition', async () => {
    const counts = sequence()
      .step(() => {}, { times: 3 })
      .step((_, run) => [run.stepsRun, run.repetitionsRun]);
    expect(await counts.run()).to.eql([1, 3]);
  });
});
