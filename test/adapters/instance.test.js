'use strict';
const { inspect } = require('node:util');
const { async, expect, sinon, viaCallback } = require('../support');

const create = (Class, ...args) => new (async.nodeifyAll(Class))(...args);

describe('an instance of nodeifyAll(Class)', () => {
  class Account {
    static all = new Set();
    #pin = 1234;
    owner = 'Ada';
    constructor() {
      Account.all.add(this);
    }
    isAllowed() {
      return true;
    }
    hasPinOf(other) {
      return this.#pin === other.#pin;
    }
    async close() {
      return this.isAllowed() ? 'closed' : 'denied';
    }
  }

  it('is the object that the constructor made', () => {
    const account = create(Account);
    expect([Account.all.has(account), Object.getPrototypeOf(account)]).to.eql([true, Account.prototype]);
  });

  it('follows an override in its own methods', async () => {
    const account = Object.assign(create(Account), { isAllowed: () => false });
    expect(await viaCallback(account.close)).to.eql([null, 'denied']);
  });

  it('follows a stub on the prototype', async () => {
    const account = create(Account);
    sinon.stub(Account.prototype, 'isAllowed').returns(false);
    expect(await account.close()).to.equal('denied');
  });

  it('shows its private fields to another instance', () => {
    expect(create(Account).hasPinOf(create(Account))).to.equal(true);
  });

  it('has only its data among its keys, in JSON and in a clone', () => {
    const account = create(Account);
    expect([Object.keys(account), JSON.stringify(account), structuredClone(account)]).to.eql([
      ['owner'],
      '{"owner":"Ada"}',
      { owner: 'Ada' },
    ]);
  });

  it('hides from inspect what its class hides', () => {
    class Login {
      password = 'made up';
      [inspect.custom]() {
        return '<hidden>';
      }
    }
    expect(inspect(create(Login))).to.equal('<hidden>');
  });

  it('keeps the built-in methods that it inherits', () => {
    expect(create(class extends Map {}).forEach).to.equal(Map.prototype.forEach);
  });

  it('gives a bound method the function that it calls', async () => {
    class Guard {
      constructor() {
        this.handle = this.handle.bind(this);
      }
      async handle(context, next) {
        return `after ${await next()}`;
      }
    }
    expect(await create(Guard).handle({}, async () => 'next')).to.equal('after next');
  });

  it('takes a callback for a method that is a field', async () => {
    const clock = create(
      class {
        now = async () => 12;
      },
    );
    expect(await viaCallback(clock.now)).to.eql([null, 12]);
  });

  it('takes a callback if it is frozen', async () => {
    class Fixed {
      constructor() {
        Object.freeze(this);
      }
      async get() {
        return 1;
      }
    }
    expect(await viaCallback(create(Fixed).get)).to.eql([null, 1]);
  });
});
