'use strict';
const { promisify } = require('node:util');
const { async, expect, failure, viaCallback, escaping, sinon } = require('../support');

const { nodeify, nodeifyVoid, nodeifyAll, cbToPromise, cbToPromiseAll } = async;
const boom = new Error('boom');

describe('nodeify', () => {
  it('hands a promise to a callback, and gives it back without one', async () => {
    expect(await viaCallback(nodeify, Promise.resolve(1))).to.eql([null, 1]);
    expect(await viaCallback(nodeify, Promise.reject('plain'))).to.eql(['plain']);
    expect(await nodeify(Promise.resolve(1), undefined)).to.equal(1);
  });

  it('calls back once and in a later tick, whatever a thenable does', async () => {
    const callback = sinon.spy();
    nodeify({ then: (resolve, reject) => (resolve(1), resolve(2), reject(boom)) }, callback);
    nodeify(() => 'at once')(callback);
    expect(callback.called).to.equal(false);
    await escaping(() => {});
    expect(callback.args).to.have.deep.members([
      [null, 1],
      [null, 'at once'],
    ]);
  });

  it('makes a throw in the callback an uncaught exception', async () => {
    const callback = sinon.stub().throws(boom);
    expect(await escaping(() => nodeify(Promise.resolve(), callback))).to.eql({
      uncaught: [boom],
      unhandled: [],
    });
    expect(callback.callCount).to.equal(1);
  });

  it('gives an Error for a falsy rejection', async () => {
    const [error] = await viaCallback(nodeify, Promise.reject(0));
    expect(error).to.be.an('error').and.include({ code: 'ERR_FALSY_VALUE_REJECTION', reason: 0 });
  });

  it('keeps this and the name of a function, and counts the callback in its length', async () => {
    const object = {
      base: 10,
      add: nodeify(async function add(a, b) {
        return this.base + a + b;
      }),
    };
    expect([object.add.name, object.add.length, await object.add(1, 2)]).to.eql(['add', 3, 13]);
    expect(await viaCallback(object.add.bind(object), 1, 2)).to.eql([null, 13]);
    expect(await viaCallback(nodeify(sinon.stub().throws(boom)))).to.eql([boom]);
  });

  it('names a bad argument', () => {
    expect(() => nodeify(5)).to.throw(TypeError, 'nodeify: the first argument');
    expect(() => nodeify(Promise.resolve(), 5)).to.throw(TypeError, 'nodeify: callback');
  });
});

describe('cbToPromise', () => {
  const divide = function (a, b, callback) {
    callback(b ? null : boom, Math.floor(a / b), a % b, this);
  };

  it('gives the first result, or with multiArgs all, and keeps this', async () => {
    expect([await cbToPromise(divide)(7, 2), cbToPromise(divide).length]).to.eql([3, 2]);
    expect(await cbToPromise(divide, { multiArgs: true }).call('self', 7, 2)).to.eql([3, 1, 'self']);
  });

  it('rejects with an error or a throw', async () => {
    expect(await failure(cbToPromise(divide)(1, 0))).to.equal(boom);
    expect(await failure(cbToPromise(sinon.stub().throws(boom))())).to.equal(boom);
  });

  it('uses a custom promisify function, and lets an async function through', async () => {
    expect(
      await cbToPromise(Object.assign(() => {}, { [promisify.custom]: async () => 'custom' }))(),
    ).to.equal('custom');
    expect(await cbToPromise(async (n) => n)(4)).to.equal(4);
  });

  it('names a bad argument', () => {
    expect(() => cbToPromise()).to.throw(TypeError, 'cbToPromise: fn');
    expect(() => cbToPromise(divide, { many: true })).to.throw('unknown option many');
    expect(() => cbToPromise(divide, true)).to.throw('options must be an object');
  });
});

describe('nodeifyVoid', () => {
  it('gives a callback the error or null, and nothing more', async () => {
    expect(await viaCallback(nodeifyVoid, Promise.resolve(1))).to.eql([null]);
    expect(
      await viaCallback(
        nodeifyVoid(async (n) => n),
        1,
      ),
    ).to.eql([null]);
    expect(await viaCallback(nodeifyVoid, Promise.reject('plain'))).to.eql(['plain']);
  });

  it('fails for whoever waits, and drops a failure that nobody waits for', async () => {
    const failing = nodeifyVoid(() => Promise.reject(boom));
    expect(await failure(failing())).to.equal(boom);
    expect(await escaping(() => void failing())).to.eql({ uncaught: [], unhandled: [] });
    expect(await escaping(() => void nodeifyVoid(Promise.reject(boom)))).to.eql({
      uncaught: [],
      unhandled: [],
    });
  });

  it('names itself when it is given the wrong thing', () => {
    expect(() => nodeifyVoid(1)).to.throw(TypeError, /nodeifyVoid: the first argument/);
  });
});

describe('nodeifyAll and cbToPromiseAll', () => {
  class Base {
    #secret = 'kept';
    inherited(callback) {
      return callback ? callback(null, this.#secret) : this.#secret;
    }
    overridden() {
      expect.fail();
    }
    static build(callback) {
      callback(null, this.name);
    }
  }
  class Store extends Base {
    size = 1;
    get trap() {
      throw boom;
    }
    overridden(callback) {
      return this.inherited(callback);
    }
  }

  it('adapt and bind the methods of a class and its parents, fire no getter and change nothing', async () => {
    const store = Object.freeze(new Store());
    const { inherited, overridden } = nodeifyAll(store);
    expect([await viaCallback(inherited), await overridden()]).to.eql([[null, 'kept'], 'kept']);
    const promised = { ...cbToPromiseAll(store, { multiArgs: true }) };
    expect([await promised.inherited(), await promised.overridden(), promised.size]).to.eql([
      ['kept'],
      ['kept'],
      1,
    ]);
    expect(promised).to.have.keys('size', 'inherited', 'overridden');
  });

  it('take a class, an object without a prototype, and a method named __proto__', async () => {
    expect(await cbToPromiseAll(Store).build()).to.equal('Store');
    const adapted = nodeifyAll(Object.assign(Object.create(null), { ['__proto__']: async () => 1 }));
    expect([await adapted.__proto__(), Object.getPrototypeOf(adapted)]).to.eql([1, Object.prototype]);
    expect(() => nodeifyAll(null)).to.throw(TypeError, 'nodeifyAll: source');
  });
});
