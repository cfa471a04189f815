'use strict';
const { async, exact, expect, failure, versions } = require('../support');

describe('a retry that is led by the error', () => {
  let calls;
  beforeEach(() => (calls = 0));
  const failing =
    (...errors) =>
    async () => {
      if (calls < errors.length) throw Object.assign(new Error('no'), errors[calls++]);
      return 'done';
    };

  for (const [style, errorFilter] of Object.entries({
    promise: async (error) => error.isBusy,
    callback: (error, callback) => setImmediate(callback, null, error.isBusy),
    'plain function with a second parameter': (error, unused) => error.isBusy ?? unused,
  })) {
    it(`waits for the result of a filter that is a ${style}`, async () => {
      const error = await failure(async.retry({ errorFilter }, failing({ isBusy: true }, { isLast: true })));
      expect([error.isLast, calls]).to.eql([true, 2]);
    });
  }

  it('takes a promise for a yes where it stands in for async', async () => {
    for (const library of [exact.v3, versions.v2]) {
      calls = 0;
      expect(await library.retry({ errorFilter: async () => false }, failing({}))).to.equal('done');
    }
  });

  it('waits as long as retryAfter says, and otherwise the interval', async () => {
    const waits = [];
    const options = {
      interval: 2,
      retryAfter: async ({ after }) => after,
      onRetry: (_e, _n, ms) => waits.push(ms),
    };
    await async.retry(options, failing({ after: 3 }, {}, { after: NaN }, { after: -5 }));
    expect(waits).to.eql([3, 2, 2, 0]);
  });

  it('refuses a wait that is no number, and keeps the error', async () => {
    const error = await failure(async.retry({ retryAfter: () => '5' }, failing({})));
    expect([error.message, error.cause.message]).to.eql([
      'retry: option retryAfter must give a number of milliseconds',
      'no',
    ]);
  });

  it("leaves alone a retryAfter of the program's own that is no function", async () => {
    expect(await async.retry({ retryAfter: 60_000 }, failing({}))).to.equal('done');
  });
});
