'use strict';
const { expect } = require('chai');
const { Project } = require('../support/project');

describe('the context after an await', () => {
  /** Each library gets a process of its own, for it patches Node. */
  const contextsWith = (setUp) =>
    new Project().node(
      '-e',
      `${setUp}
      const later = (callback) => setTimeout(callback, 1);
      const first = new Promise(later);
      enter(() => later(() => console.log(current())));
      enter(async () => { await first; const user = current(); setTimeout(() => console.log(user), 5); });`,
    );

  it('is kept by AsyncLocalStorage', () => {
    const setUp = `const storage = new (require('node:async_hooks').AsyncLocalStorage)();
      const [enter, current] = [(work) => storage.run('ada', work), () => storage.getStore()];`;
    expect(contextsWith(setUp)).to.equal('ada\nada');
  });

  it('is lost by continuation-local-storage', () => {
    const setUp = `const space = require(${JSON.stringify(require.resolve('continuation-local-storage'))}).createNamespace('test');
      const [enter, current] = [(work) => space.run(() => (space.set('user', 'ada'), work())), () => space.get('user')];`;
    expect(contextsWith(setUp)).to.equal('ada\nundefined');
  });
});
