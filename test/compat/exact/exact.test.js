'use strict';
// What the exact entries keep of ours. That they add nothing else is shown by the comparison.
const { load, exact, expect, viaCallback, upTo } = require('../../support');

const COUNT = 100_000;
const atOnce = (...args) => args.at(-1)(null);

for (const [version, library] of Object.entries({ ...exact, 'v0 with promises': load('v0').default })) {
  describe(`exact ${version}`.replace('exact v0 with', 'v0 with'), () => {
    const major = Number(version[1]);

    it('does not overflow the stack', async () => {
      const items = upTo(COUNT);
      let rounds = 0;
      const goesOn = () => ++rounds < COUNT;
      const test = major === 3 ? (answer) => answer(null, goesOn()) : goesOn;
      const calls = [
        [library.eachLimit, items, 2, atOnce],
        [library.eachSeries, items, atOnce],
        [library.waterfall, items.map(() => atOnce)],
        [library.whilst, test, atOnce],
        [
          library.auto,
          Object.fromEntries(
            upTo(5000).map((n) => [n, [...(n ? [n - 1] : []), major > 1 ? atOnce : (end) => end()]]),
          ),
        ],
      ];
      for (const call of calls) expect((await viaCallback(...call))[0]).to.not.be.ok;
      const queue = library.queue(atOnce, 1);
      let ended = 0;
      await new Promise((resolve) => queue.push(items, () => ++ended === COUNT && resolve()));
    });

    it('keeps keys as data', async () => {
      const tasks = JSON.parse('{ "__proto__": 0, "constructor": 0 }');
      for (const key of Object.keys(tasks))
        Object.defineProperty(tasks, key, { value: (end) => end(null, { key }), enumerable: true });
      for (const run of [library.parallel, library.auto]) {
        const [, results] = await viaCallback(run, tasks);
        expect([Object.keys(results), Object.getPrototypeOf(results)]).to.eql([
          Object.keys(tasks),
          Object.prototype,
        ]);
      }
      const echo = library.memoize((key, callback) => callback(null, key));
      expect(await viaCallback(echo, 'toString')).to.eql([null, 'toString']);
    });
  });
}

for (const [version, library] of Object.entries(exact)) {
  describe(`exact ${version} adds`, () => {
    it('no yielding', () => {
      let rounds = 0;
      let ended = false;
      const goesOn = () => ++rounds < COUNT;
      library.whilst(
        version === 'v3' ? (answer) => answer(null, goesOn()) : goesOn,
        atOnce,
        () => (ended = true),
      );
      expect(ended).to.equal(true);
    });

    it('no options, and no methods to a queue', () => {
      let calls = 0;
      library.eachLimit([1], { concurrency: 1 }, () => calls++, expect.fail);
      expect(calls).to.equal(0);
      expect(library.queue(atOnce, 1)).to.not.have.any.keys('ready', 'onIdle');
    });
  });
}
