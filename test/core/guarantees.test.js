'use strict';
const { expect, viaCallback, failure, escaping, turns, upTo, cursor } = require('../support');
const { catalogue, declaring } = require('./catalogue');

const boom = new Error('boom');

/** Runs `check` on each function that `applies` to, and names the one that fails. */
function everywhere(title, check, applies = () => true) {
  it(title, async () => {
    const entries = catalogue.filter(applies);
    expect(entries).to.not.be.empty;
    for (const entry of entries) {
      try {
        await check(entry);
      } catch (error) {
        throw new Error(`${entry.title}: ${error?.message}`, { cause: error });
      }
    }
  }).timeout(120_000);
}

/** The arguments with which a callback-style function succeeds. */
const success = ({ hasNoErrors, answer }) => (hasNoErrors ? [answer] : [null, answer]);
const hasErrors = (entry) => !entry.hasNoErrors;

describe('any function that returns a promise', () => {
  everywhere('is called without a callback if it is a native async function', async (entry) => {
    const last = [];
    await entry.run(async (...args) => (last.push(typeof args.at(-1)), entry.answer), [1, 2, 3]);
    expect(last).to.have.length(3).and.not.include('function');
  });

  everywhere('completes by its thenable if it declares no callback', async (entry) => {
    let calls = 0;
    const fn = declaring(entry.takes, () => (calls++, { then: (resolve) => resolve(entry.answer) }));
    await viaCallback(entry.run, fn, [1, 2, 3]);
    expect(calls).to.equal(3);
  });

  everywhere('has the later of callback and thenable ignored', async (entry) => {
    for (const callbackFirst of [true, false]) {
      let calls = 0;
      const fn = (...args) => {
        const callback = args.findLast((arg) => typeof arg === 'function');
        calls++;
        if (!callbackFirst) return (setImmediate(callback, boom), Promise.resolve(entry.answer));
        callback(...success(entry));
        return Promise.reject(boom);
      };
      expect(await escaping(() => entry.run(fn, [1, 2, 3]))).to.eql({ uncaught: [], unhandled: [] });
      expect(calls).to.equal(3);
    }
  });

  everywhere('completes only by its callback if it declares one', async (entry) => {
    let answered = 0;
    const fn = declaring(entry.takes + 1, (...args) => {
      setImmediate(() => (answered++, args[entry.takes](...success(entry))));
      return Promise.resolve('not this');
    });
    await entry.run(fn, [1, 2, 3]);
    expect(answered).to.equal(3);
  });
});

describe('a call without a callback', () => {
  everywhere('rejects with the error', async (entry) => {
    expect(await failure(entry.run(async () => Promise.reject(boom), [1, 2]))).to.equal(boom);
  });

  everywhere('rejects with what is thrown, whichever item throws', async (entry) => {
    for (const bad of [1, 3]) {
      let calls = 0;
      const fn = declaring(entry.takes + 1, (...args) => {
        if (++calls === bad) throw boom;
        setImmediate(args[entry.takes], ...success(entry));
      });
      const escaped = await escaping(async () =>
        expect(await failure(entry.run(fn, [1, 2, 3]))).to.equal(boom),
      );
      expect(escaped).to.eql({ uncaught: [], unhandled: [] });
    }
  });

  everywhere(
    'raises no unhandled rejection in v1 and v2',
    async (entry) => {
      const escaped = await escaping(() => void entry.run(async () => Promise.reject(boom), [1]));
      expect(escaped).to.eql({ uncaught: [], unhandled: [] });
    },
    (entry) => entry.version !== 'main',
  );

  everywhere(
    'still raises an exception in v1 and v2 if nobody waits for the promise',
    async (entry) => {
      const throwing = () => {
        throw boom;
      };
      const escaped = await escaping(() => (void entry.run(throwing, [1]), turns(4)));
      expect(escaped).to.eql({ uncaught: [boom], unhandled: [] });
    },
    (entry) => entry.version !== 'main',
  );
});

describe('a long run of synchronous callbacks', () => {
  // A million where the original recurses. The others have no stack to fill, or defer each step to a later turn.
  const sizeFor = ({ name, version, spreads }) => {
    const recurses =
      version === 'v1' ? /^(eachLimit|whilst|during)$/ : /^(waterfall|whilst|doUntil|mapSeries|concat)$/;
    return recurses.test(name) ? 1e6 : spreads || version === 'v1' ? 12_000 : 30_000;
  };
  everywhere('does not overflow the stack', async (entry) => {
    let calls = 0;
    const outcome = success(entry);
    const fn = declaring(entry.takes + 1, (...args) => (calls++, args[entry.takes](...outcome)));
    await viaCallback(entry.run, fn, upTo(sizeFor(entry)));
    expect(calls).to.equal(sizeFor(entry));
  });
});

describe('errors', () => {
  everywhere(
    'keep a rejection that is no Error as their cause',
    async (entry) => {
      for (const reason of [{ status: 429 }, undefined, false, Symbol('why'), Object.create(null)]) {
        const [error] = await viaCallback(entry.run, async () => Promise.reject(reason), [1]);
        expect(error).to.be.an('error').with.property('cause', reason);
      }
    },
    hasErrors,
  );

  everywhere(
    'of a second callback are the cause of what it throws',
    async (entry) => {
      const callbacks = [];
      entry.run(
        declaring(entry.takes + 1, (...args) => void callbacks.push(args[entry.takes])),
        [1, 2],
        () => {},
      );
      await turns(3);
      callbacks[0](...success(entry));
      expect(() => callbacks[0](boom))
        .to.throw('Callback was already called.')
        .with.property('cause', boom);
    },
    (entry) => !entry.unguarded && !entry.hasNoErrors,
  );

  everywhere('thrown by a final callback surface, and it is called once', async (entry) => {
    let calls = 0;
    const final = () => {
      calls++;
      throw boom;
    };
    const escaped = await escaping(() => (entry.run(async () => entry.answer, [1, 2], final), turns(8)));
    expect([calls, escaped]).to.eql([1, { uncaught: [boom], unhandled: [] }]);
  });

  everywhere('thrown by a task propagate in a call with a callback', async (entry) => {
    const throwing = declaring(entry.takes + 1, () => {
      throw boom;
    });
    const escaped = await escaping(() => (setImmediate(entry.run, throwing, [1], expect.fail), turns(4)));
    expect(escaped.uncaught).to.eql([boom]);
  });

  everywhere(
    'of the collection reach the callback',
    async (entry) => {
      function* failing() {
        yield 1;
        throw boom;
      }
      async function* failingLater() {
        yield* failing();
      }
      for (const source of entry.version === 'main' ? [failing, failingLater] : [failing]) {
        expect((await viaCallback(entry.run, async () => entry.answer, source()))[0]).to.equal(boom);
      }
    },
    (entry) => entry.iterates && entry.version !== 'v1',
  );
});

describe('stopping early', () => {
  everywhere(
    'closes the iterator',
    async (entry) => {
      const source = cursor(100);
      await viaCallback(
        entry.run,
        declaring(entry.takes + 1, (...args) => args[entry.takes](boom)),
        source,
      );
      expect(source).to.include({ closed: true, read: 1 });
    },
    (entry) => entry.iterates && entry.version !== 'v1',
  );
});

describe('a limit', () => {
  const call = ({ async, name }, limit, fn, callback) =>
    name === 'parallelLimit'
      ? async[name]([fn, fn, fn, fn], limit, callback)
      : async[name](name === 'timesLimit' ? 4 : upTo(4), limit, fn, callback);
  const isLimited = (entry) => /Limit$/.test(entry.name);

  everywhere(
    'that is no number is a RangeError',
    async (entry) => {
      for (const limit of [undefined, NaN, 'many', {}, () => {}]) {
        expect(() => call(entry, limit, expect.fail, expect.fail)).to.throw(
          RangeError,
          new RegExp(`${entry.name}: .*limit`),
        );
        expect(await failure(call(entry, limit, expect.fail))).to.be.instanceOf(RangeError);
      }
    },
    isLimited,
  );

  everywhere(
    'may be a numeric string or a fraction',
    (entry) => {
      for (const [limit, started] of [
        ['2', 2],
        [2.5, 3],
        [0.5, 1],
      ]) {
        let calls = 0;
        call(entry, limit, () => void calls++, expect.fail);
        expect(calls).to.equal(started);
      }
    },
    isLimited,
  );
});
