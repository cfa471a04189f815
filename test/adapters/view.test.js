'use strict';
const { EventEmitter } = require('node:events');
const { async, expect, sinon, turns } = require('../support');

describe('a view from nodeifyAll', () => {
  it('lets a method call its callback many times', async () => {
    const watch = (key, callback) => void setImmediate(() => [1, 2].forEach((n) => callback(null, n)));
    const listener = sinon.spy();
    async.nodeifyAll({ watch }).watch('key', listener);
    await turns(2);
    expect(listener.args).to.eql([
      [null, 1],
      [null, 2],
    ]);
  });

  it('lets unsubscribe find its listener', () => {
    const events = new EventEmitter();
    const bus = async.nodeifyAll({
      subscribe(topic, callback) {
        events.on(topic, callback);
      },
      unsubscribe(topic, callback) {
        events.off(topic, callback);
      },
    });
    const listener = () => {};
    bus.subscribe('news', listener);
    expect(events.listeners('news')).to.eql([listener]);
    bus.unsubscribe('news', listener);
    expect(events.listeners('news')).to.eql([]);
  });

  it('gives a generator its function', () => {
    const tree = async.nodeifyAll({
      *walk(keep = () => true) {
        yield* [1, 2].filter(keep);
      },
    });
    expect([...tree.walk((n) => n > 1)]).to.eql([2]);
  });

  it("shows a stub to the object's other async methods", async () => {
    const mail = async.nodeifyAll({
      send: async () => 'sent',
      async welcome() {
        return this.send();
      },
    });
    mail.send = async () => 'stubbed';
    expect(await mail.welcome()).to.equal('stubbed');
  });

  it('takes no write that its source refuses', () => {
    for (const source of [Object.freeze({ size: 1 }), Object.defineProperty({}, 'size', { get: () => 1 })]) {
      const view = async.nodeifyAll(source);
      Reflect.set(view, 'size', 9);
      expect(view.size).to.equal(1);
    }
  });
});
