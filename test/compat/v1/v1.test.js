'use strict';
const { versions, expect, failure, viaCallback, escaping, manual, sinon, turns } = require('../../support');

const async = versions.v1;
const boom = new Error('boom');

describe('v1', () => {
  it('takes a numeric string for a count, and finds the callback of a constant in first place', async () => {
    expect(await versions.v1.times('2', async (n) => n)).to.eql([0, 1]);
    let outcome;
    versions.v1.constant(1)((...args) => (outcome = args), {});
    expect(outcome).to.eql([null, 1]);
  });

  it('gives an async function a callback if it declares one', async () => {
    expect(await async.map([1], async (n, callback) => void setImmediate(callback, null, n + 1))).to.eql([2]);
    const tasks = {
      a: async (callback) => callback(null, 1),
      b: ['a', async (finish) => finish(null, 2)],
      c: ['b', async (known) => known.b + 1],
    };
    expect(await async.auto(tasks)).to.eql({ a: 1, b: 2, c: 3 });
  });

  it('throws a rejection in a truth test whose callback has no place for it', async () => {
    const escaped = await escaping(() => async.filter([1], async () => Promise.reject(boom), expect.fail));
    expect(escaped.uncaught).to.eql([boom]);
  });

  it('runs the rest of a waterfall twice for a step that calls back twice, and ends once', async () => {
    const [seen, final] = [[], sinon.spy()];
    async.waterfall(
      [(callback) => (callback(null, 1), callback(null, 2)), (n, callback) => callback(null, seen.push(n))],
      final,
    );
    await turns(3);
    expect([seen, final.callCount]).to.eql([[1, 2], 1]);
  });

  it('counts a task of auto once though it calls back twice', async () => {
    const twice = (callback) => (callback(null, 1), callback(null, 2));
    expect(await async.auto({ twice, slow: (callback) => turns(4).then(() => callback(null, 3)) })).to.eql({
      twice: 2,
      slow: 3,
    });
  });

  it('gives from retry without a callback a task that can be called again, or awaited', async () => {
    const attempt = sinon.stub().callsArgWith(0, boom);
    const task = async.retry(2, (callback) => attempt(callback));
    expect(attempt.callCount).to.equal(0);
    expect([await viaCallback(task), await failure(task), attempt.callCount]).to.eql([
      [boom, undefined],
      boom,
      4,
    ]);
  });

  it('words the errors of retry as async 1 does', () => {
    expect(() => async.retry()).to.throw('Invalid arguments - must be either (task)');
    expect(() => async.retry('3', expect.fail)).to.throw("Unsupported argument type for 'times': string");
  });

  it('lets a program edit and replace q.tasks', async () => {
    const worker = manual();
    const queue = async.queue(worker, 9);
    queue.push([1, 2, 3]);
    queue.tasks.splice(0, 1);
    queue.tasks = queue.tasks.reverse();
    expect(queue._tasks.toArray()).to.eql([3, 2]);
    await turns();
    expect(worker.items()).to.eql([3, 2]);
  });

  it('steps through tasks with iterator', () => {
    const tasks = [sinon.spy(), sinon.spy()];
    const second = async.iterator(tasks)('a');
    expect([second.next(), second('b'), tasks.map((task) => task.args)]).to.eql([
      null,
      null,
      [[['a']], [['b']]],
    ]);
    expect(async.iterator([])()).to.equal(null);
  });

  it('defers through a setImmediate that the program has replaced', async () => {
    await async.setImmediate();
    sinon.stub(async, 'setImmediate').callsArg(0);
    const final = sinon.spy();
    async.eachSeries([1, 2], (_, callback) => callback(), final);
    expect(final.args).to.eql([[null]]);
  });

  it('gives the global back with noConflict', () => {
    globalThis.async = async;
    expect([async.noConflict(), globalThis.async]).to.eql([async, undefined]);
    delete globalThis.async;
  });
});
