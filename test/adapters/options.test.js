'use strict';
const domain = require('node:domain');
const { EventEmitter } = require('node:events');
const fs = require('node:fs');
const { async, escaping, expect, failure, fakeClock, sinon, turns, viaCallback } = require('../support');

const { awaitify, cbToPromise, cbToPromiseAll, nodeify, nodeifyAll, nodeifyVoid } = async;
const boom = new Error('boom');
const read = (id, callback) => void setImmediate(callback, id < 0 ? boom : null, `row ${id}`);

describe('the options of nodeify', () => {
  it('spread an array into several results', async () => {
    const several = nodeify(async (results) => results, { multiArgs: true });
    expect(await viaCallback(several, [1, [2]])).to.eql([null, 1, [2]]);
    expect([await viaCallback(several, []), await several([1, 2])]).to.eql([[null], [1, 2]]);
  });

  it('leave out a result that is undefined', async () => {
    const echo = nodeify(async (value) => value, { optionalResult: true });
    expect([await viaCallback(echo, undefined), await viaCallback(echo, null)]).to.eql([
      [null],
      [null, null],
    ]);
  });

  it('keep a function as data, and find the callback after it', async () => {
    const transaction = nodeify(async (work) => work('tx'), { arity: 1 });
    expect([await transaction(String), await viaCallback(transaction, String)]).to.eql(['tx', [null, 'tx']]);
    expect(await new Promise((resolve) => transaction(String, (_, tx) => resolve(tx), 'extra'))).to.equal(
      'tx',
    );
    expect(
      await viaCallback(
        nodeifyVoid(async (work) => work(), { arity: 1 }),
        String,
      ),
    ).to.eql([null]);
  });

  it('take the callback from its place, where a caller passes more', async () => {
    const other = sinon.spy();
    const hook = async.nodeify(async (...args) => args, { callbackAt: 1 });
    expect(await new Promise((resolve) => hook('row', (...outcome) => resolve(outcome), other))).to.eql([
      null,
      ['row'],
    ]);
    expect([hook.length, other.called]).to.eql([2, false]);
  });

  it('keep the awaiting caller in the stack of an error that could be dropped', async () => {
    async function fail() {
      await null;
      throw new Error('late');
    }
    for (const adapted of [async.nodeifyVoid(fail), async.nodeify(fail, { optionalCallback: true })]) {
      const checkout = async () => void (await adapted());
      expect((await failure(checkout())).stack).to.include('at async checkout');
    }
  });

  it('drop an error that nobody waits for', async () => {
    const failing = nodeify(() => Promise.reject(boom), { optionalCallback: true });
    expect(await escaping(() => void failing())).to.eql({ uncaught: [], unhandled: [] });
    expect(await failure(failing())).to.equal(boom);
    const loud = nodeifyVoid(() => Promise.reject(boom), { optionalCallback: false });
    expect((await escaping(() => void loud())).unhandled).to.eql([boom]);
  });

  it('are refused by name if they are bad', () => {
    expect(() => nodeify(read, { arity: -1 })).to.throw('nodeify: option arity must be');
    expect(() => nodeifyVoid(read, { multiArgs: true })).to.throw('nodeifyVoid: unknown option multiArgs');
    expect(() => awaitify(read, { errorFirst: 0 })).to.throw('awaitify: option errorFirst must be');
    expect(() => awaitify()).to.throw('awaitify: fn must be');
  });
});

describe('awaitify', () => {
  it('is the function itself when given a callback', () => {
    const [fn, callback] = [sinon.stub().callsArgWith(1, null, 1, 2).returns('handle'), sinon.spy()];
    expect([awaitify(fn).call('self', 0, callback), callback.args]).to.eql(['handle', [[null, 1, 2]]]);
    expect([fn.args, fn.thisValues]).to.eql([[[0, callback]], ['self']]);
    expect([awaitify(read).name, awaitify(read).length]).to.eql(['read', 2]);
  });

  it('returns a promise when given none', async () => {
    expect([await awaitify(read)(1), await awaitify(read)(1, undefined)]).to.eql(['row 1', 'row 1']);
    expect(await failure(awaitify(read)(-1))).to.equal(boom);
    expect(await awaitify((work, done) => done(null, work(1)), { arity: 1 })(String)).to.equal('1');
    expect(await awaitify(fs.exists)('.')).to.equal(true);
    const quiet = awaitify(read, { optionalCallback: true });
    expect((await escaping(() => void quiet(-1))).unhandled).to.eql([]);
  });
});

describe("the adapters, as Node's", () => {
  it('take a callback without an error', async () => {
    const pair = (callback) => callback('a', 'b');
    expect(await cbToPromise(pair, { errorFirst: false })()).to.equal('a');
    expect(await cbToPromiseAll({ pair }, { errorFirst: false, multiArgs: true }).pair()).to.eql(['a', 'b']);
  });

  it('keep own properties, but not the marks of a style', async () => {
    for (const adapt of [nodeify, cbToPromise, awaitify])
      expect(adapt(fs.realpath).native).to.equal(fs.realpath.native);
    expect(cbToPromiseAll(fs).realpath.native).to.equal(fs.realpath.native);
    expect(await async.series([nodeify(async.apply(async (n) => n, 1))])).to.eql([1]);
  });

  it('name the results of a patched function of Node', async () => {
    const patched = Object.setPrototypeOf((...args) => fs.read(...args), fs.read);
    const file = fs.openSync(__filename);
    expect(await cbToPromise(patched)(file, Buffer.alloc(2), 0, 2, 0)).to.have.keys('bytesRead', 'buffer');
    fs.closeSync(file);
  });

  it('let a throw in the callback reach its domain', async () => {
    const caught = (n) =>
      new Promise((resolve) =>
        domain
          .create()
          .on('error', resolve)
          .run(() => nodeify(() => turns())(sinon.stub().throws(new Error(n)))),
      );
    let errors;
    await escaping(async () => (errors = await Promise.all([caught('a'), caught('b')])));
    expect(errors.map(({ message }) => message)).to.eql(['a', 'b']);
  });
});

describe('a class under nodeifyAll', () => {
  class Store {
    #rows = ['a'];
    static async open() {
      return 'open';
    }
    size() {
      return this.#rows.length;
    }
    each(visit) {
      return this.#rows.map(visit);
    }
    async get(index, options) {
      return options ?? this.#rows[index + this.size() - 1];
    }
    async transaction(work) {
      return work('tx');
    }
  }
  const Served = nodeifyAll(Store);

  it('has instances that take callbacks', async () => {
    const store = new Served();
    expect(store).to.be.instanceOf(Store).and.instanceOf(Served);
    expect([await viaCallback(store.get, 0), await viaCallback(store.size)]).to.eql([
      [null, 'a'],
      [null, 1],
    ]);
    expect([await viaCallback(store.transaction, String), await viaCallback(Served.open)]).to.eql([
      [null, 'tx'],
      [null, 'open'],
    ]);
  });

  it('leaves a call without a callback as it is', async () => {
    const store = new Served();
    expect([store.size(), store.each(String), await store.get(0), await store.transaction(String)]).to.eql([
      1,
      ['a'],
      'a',
      'tx',
    ]);
  });

  it('goes on with the instance where a method returns `this`, and leaves a loop its function', async () => {
    const list = new (nodeifyAll(
      class {
        items = [];
        add(item) {
          this.items.push(item);
          return this;
        }
        async map(convert) {
          return this.items.map(convert);
        }
      },
    ))();
    expect(list.add(1)).to.equal(list);
    expect([await list.map(String), await viaCallback(list.add(2).map, String)]).to.eql([
      ['1'],
      [null, ['1', '2']],
    ]);
  });

  it('can be extended', async () => {
    class Loud extends Served {
      async shout() {
        return (await this.get(0)).toUpperCase();
      }
    }
    expect(await viaCallback(new Loud().shout)).to.eql([null, 'A']);
  });
});

describe('a view', () => {
  it('keeps a method that is written or deleted to itself', async () => {
    const source = { read, first: (callback) => source.read(1, callback), onError() {} };
    const [view, handler] = [cbToPromiseAll(source), () => {}];
    Object.assign(view, { read: async () => 'mine', onError: handler });
    expect([await view.read(), await view.first(), source.onError]).to.eql(['mine', 'row 1', handler]);
    delete view.first;
    expect(['first' in view, Object.keys(view), 'first' in source]).to.eql([
      false,
      ['read', 'onError'],
      true,
    ]);
  });

  it('shows each of many methods as the same function every time, while others come and go', () => {
    const source = Object.fromEntries(Array.from({ length: 600 }, (_, id) => [`get${id}`, read.bind(null)]));
    const view = cbToPromiseAll(source);
    const first = { ...view };
    for (let id = 0; id < 2000; id++) {
      source[id] = read;
      expect(view[id]).to.be.a('function');
      delete source[id];
    }
    expect({ ...view }).to.eql(first);
  });

  it('takes a fixed property and another prototype, which its source does not get', async () => {
    const source = { read };
    const fixed = Object.defineProperty(cbToPromiseAll(source), 'kind', {
      value: 'rows',
      configurable: false,
    });
    const derived = Object.setPrototypeOf(cbToPromiseAll(source), { kind: 'cells' });
    expect([fixed.kind, derived.kind, source.kind]).to.eql(['rows', 'cells', undefined]);
    expect([await fixed.read(1), await derived.read(2)]).to.eql(['row 1', 'row 2']);
  });

  it('adapts a conversion that takes a callback', async () => {
    expect(await cbToPromiseAll({ toJSON: (callback) => read(1, callback) }).toJSON()).to.equal('row 1');
  });

  it('can be extended where its source cannot', async () => {
    for (const source of [Object.freeze({ read }), await import('node:zlib')]) {
      const view = Object.assign(cbToPromiseAll(source), { more: read });
      expect([view.more, Object.keys(view).includes('more')]).to.eql([read, true]);
    }
  });

  it('adapts what only has the name of something that is left alone', async () => {
    const lamp = nodeifyAll({ on: () => Promise.resolve('lit'), off: () => 'dark', toJSON: () => 1 });
    expect([await viaCallback(lamp.off), await viaCallback(lamp.toJSON), lamp.toJSON()]).to.eql([
      [null, 'dark'],
      [null, 1],
      1,
    ]);
    expect(
      await cbToPromiseAll({ describeStream: (id, callback) => read(id, callback) }).describeStream(1),
    ).to.equal('row 1');
    const emitter = new EventEmitter();
    const closed = cbToPromiseAll(emitter).once('close');
    emitter.emit('close', null, 'closed');
    expect(await closed).to.equal('closed');
  });

  it('hands a throw to the callback of a method that takes one', async () => {
    const view = nodeifyAll({ parse: (done) => done(null, JSON.parse('{')) });
    expect((await viaCallback(view.parse))[0].name).to.equal('SyntaxError');
  });

  it('can be made by map', async () => {
    expect(await viaCallback([{ async get() {} }].map(nodeifyAll)[0].get)).to.eql([null, undefined]);
  });
});

describe('an argument that is no function', () => {
  const mistakes = {
    'map: iteratee': () => async.map(read, [1]),
    'mapLimit: iteratee': () => async.mapLimit(read, 2, [1]),
    'queue: worker': () => async.queue(2, read),
    'timeout: fn': () => async.timeout(5, read),
    'async: a task': () => async.series([undefined]),
  };
  for (const [words, mistake] of Object.entries(mistakes)) {
    it(`has async's message, and a stack with "${words}" and the caller`, async () => {
      const limit = Error.stackTraceLimit;
      Error.stackTraceLimit = 10;
      const { message, stack } = await failure((async () => mistake())());
      Error.stackTraceLimit = limit;
      expect(message).to.equal('expected a function');
      expect(stack).to.include(words).and.include(__filename);
    });
  }
});

describe('a task that throws inside timeout', () => {
  const timed = async.timeout((_item, _callback) => JSON.parse('{'), 1000);

  it('leaves no timer once a promise further out has rejected', async () => {
    const clock = fakeClock();
    const calls = [
      timed(1),
      async.map([1], timed),
      async.mapLimit([1], 1, timed),
      cbToPromise(timed)(1),
      async.queue(timed).pushAsync(1),
    ];
    await Promise.all(calls.map(failure));
    expect(clock.countTimers()).to.equal(0);
  });

  it('still times out for a caller who has caught the exception', () => {
    const [clock, callback] = [fakeClock(), sinon.spy()];
    expect(() => timed(1, callback)).to.throw(SyntaxError);
    clock.tick(1000);
    expect(callback.args[0][0].code).to.equal('ETIMEDOUT');
  });
});
