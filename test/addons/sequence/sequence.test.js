'use strict';
const { getEventListeners } = require('node:events');
const { PassThrough, Readable, Writable } = require('node:stream');
const {
  load,
  async,
  expect,
  failure,
  viaCallback,
  escaping,
  fakeClock,
  sinon,
  turns,
} = require('../../support');

const { sequence } = load('sequence');
const boom = Object.assign(new Error('boom'), { code: 'E_BOOM' });
const increment = (n) => n + 1;

/** Steps that the test ends by hand. */
function gates() {
  const open = new Map();
  return {
    step: (name) => () => new Promise((resolve, reject) => open.set(name, { resolve, reject })),
    started: () => turns().then(() => [...open.keys()]),
    end: (name, error) => (error ? open.get(name).reject(error) : open.get(name).resolve(name), turns()),
  };
}

describe('a sequence', () => {
  it('runs steps of every style, by callback or promise, many times at once', async () => {
    const steps = sequence()
      .step(increment)
      .step(async (n) => n * 2)
      .step((n, callback) => callback(null, n + 1))
      .step((n, run, finish) => finish(null, n, run.input))
      .step(JSON.stringify)
      .step(async.limit((text, callback) => callback(null, `${text}!`), 1));
    expect(await Promise.all([steps.run(1), viaCallback(steps.run, 2)])).to.eql(['[5,1]!', [null, '[7,2]!']]);
    expect(await viaCallback(sequence().step((callback) => callback(null, 'alone')).run)).to.eql([
      null,
      'alone',
    ]);
  });

  it('waits for a stream to end, and fails with its error', async () => {
    const written = [];
    const sink = () =>
      new Writable({
        write: (chunk, _, callback) => setImmediate(callback, void written.push(String(chunk))),
      });
    const steps = sequence()
      .step(() => Readable.from(['a', 'b']).pipe(sink()))
      .step(() => Readable.from(['unread']).pipe(new PassThrough()))
      .step(() => new Blob(['web']).stream())
      .step(() => written.join(''));
    expect(await steps.run()).to.equal('ab');
    expect(
      (
        await failure(
          sequence()
            .step(() => new PassThrough().destroy(boom))
            .run(),
        )
      ).cause,
    ).to.equal(boom);
    expect(
      (
        await failure(
          sequence()
            .step(() => sink().destroy())
            .run(),
        )
      ).message,
    ).to.include('closed before its end');
  });

  it('shares a state and this within a run, and reads earlier results', async () => {
    const steps = sequence({ context: { id: 'built' } })
      .step('first', (n, run) => (run.state.seen = n))
      .step(() => 'second')
      .step(function (_, { state, result }) {
        return [this.id, state, result('first'), result(0), result(-1), result('later')];
      })
      .step('later', (all) => all);
    expect(await steps.run(1)).to.eql(['built', { seen: 1 }, 1, 1, 'second', undefined]);
    expect((await steps.run(2, { context: { id: 'given' }, state: { more: true } })).slice(0, 2)).to.eql([
      'given',
      { more: true, seen: 2 },
    ]);
  });

  it('is not changed, while it runs, by more building', async () => {
    const steps = sequence().step(increment);
    const first = steps.run(0);
    expect([await steps.step(increment).run(0), await first]).to.eql([2, 1]);
  });

  it('skips, delays and repeats a step', async () => {
    const clock = fakeClock();
    const run = sequence()
      .step(expect.fail, { when: async (n) => n > 5 })
      .step((n, { index }) => n + index, { times: 3, delay: 10 })
      .step(expect.fail, { times: 0 })
      .run(1);
    await clock.runAllAsync();
    expect([await run, clock.now]).to.eql([4, 30]);
  });

  it('runs a step, or steps of its own, for each item', async () => {
    const own = sequence()
      .step('item', (n) => turns(3 - n).then(() => n))
      .step((_, { result, index }) => [index, result('item'), result('list').length]);
    expect(
      await sequence()
        .step('list', (list) => list)
        .step(own, { each: true, concurrency: 2 })
        .run([1, 2]),
    ).to.eql([
      [0, 1, 2],
      [1, 2, 2],
    ]);
    expect(
      await sequence()
        .step(increment, { each: (n) => new Set([n]) })
        .step(increment, { each: [5] })
        .run(1),
    ).to.eql([6]);
    expect((await failure(sequence().step('all', increment, { each: true }).run(1))).message).to.include(
      '"all" failed: option each needs a collection',
    );
  });

  it('runs a group in parallel within its limit, each member after those that it names', async () => {
    const gate = gates();
    const members = sequence()
      .step('late', (_, run) => `after ${run.result('a')}`, { after: ['a', 'b'] })
      .step('a', gate.step('a'))
      .step('b', gate.step('b'))
      .group('inner', [gate.step('c')]);
    const run = sequence().group(members, { concurrency: 2 }).run();
    expect(await gate.started()).to.eql(['a', 'b']);
    for (const name of 'abc') await gate.end(name);
    expect(await run).to.eql({ late: 'after a', a: 'a', b: 'b', inner: ['c'] });
  });

  it('lets a step end the run, jump, or add steps', async () => {
    expect(
      await sequence()
        .step((_, run) => run.end('early'))
        .step(expect.fail)
        .run(),
    ).to.equal('early');
    expect(
      await sequence()
        .step((n, run) => (run.end(), n + 1))
        .step(expect.fail)
        .run(1),
    ).to.equal(2);
    const inner = sequence()
      .step((n, run) => (run.goto(n < 3 ? 'again' : 'out'), n))
      .step(expect.fail);
    expect(
      await sequence().step('again', increment).step(inner).step(expect.fail).step('out', String).run(0),
    ).to.equal('3');
    const adding = sequence()
      .step((text, run) => (run.add((t) => `${t}a`), run.add('named', (t) => `${t}b`), text))
      .step((t) => `${t}.`);
    expect(await adding.loop(2).run('')).to.equal('ab.ab.');
  });

  it('loops for ever without starving timers, until it is stopped', async () => {
    const run = sequence().step(increment).loop().run(0);
    setTimeout(run.stop);
    expect(await run).to.be.above(0);
  });

  it('pauses after the current step, says when that has ended, and resumes', async () => {
    const [gate, paused, final] = [gates(), sinon.spy(), sinon.spy()];
    const run = sequence().step(gate.step('a')).step(gate.step('b')).step(expect.fail).run(0, final);
    await gate.started();
    run.pause(paused);
    await turns();
    expect(paused.called).to.equal(false);
    await gate.end('a');
    expect([paused.callCount, await gate.started()]).to.eql([1, ['a']]);
    run.resume();
    await gate.started();
    const stopped = run.stop();
    await gate.end('b');
    await stopped;
    expect(final.args).to.eql([[null, 'b']]);
  });

  it('fails at once when its signal aborts, and leaves no timer or listener', async () => {
    const clock = fakeClock();
    const controller = new AbortController();
    const { signal } = controller;
    const runs = [sequence().step(gates().step('hangs')), sequence().step(expect.fail, { delay: 50 })].map(
      (steps) => failure(steps.run(0, { signal })),
    );
    await turns();
    controller.abort(boom);
    expect(await Promise.all([...runs, failure(sequence().step(expect.fail).run(0, { signal }))])).to.eql([
      boom,
      boom,
      boom,
    ]);
    await turns();
    expect([clock.countTimers(), getEventListeners(signal, 'abort')]).to.eql([0, []]);
  });

  it('calls its hooks around the run, each round and each step', async () => {
    const seen = [];
    const steps = sequence().step('add', increment).loop(2);
    for (const hook of ['beforeRun', 'beforeRound', 'beforeStep', 'afterStep', 'afterRound', 'afterRun']) {
      steps.on(hook, async ({ step = '', value }) => seen.push(`${hook} ${step}${value}`));
    }
    await steps.run(0);
    const round = (n) => [
      `beforeRound ${n}`,
      `beforeStep add${n}`,
      `afterStep add${n + 1}`,
      `afterRound ${n + 1}`,
    ];
    expect(seen).to.eql(['beforeRun 0', ...round(0), ...round(1), 'afterRun 2']);
  });

  it('stops at an error, reports which step failed, and waits for the rest of its group', async () => {
    const [gate, afterRun] = [gates(), sinon.spy()];
    const steps = sequence()
      .group('fetch', { a: gate.step('a'), b: gate.step('b') })
      .step(expect.fail)
      .on('afterRun', afterRun);
    const failed = failure(steps.run());
    await gate.started();
    await gate.end('b', boom);
    expect(afterRun.called).to.equal(false);
    await gate.end('a');
    const error = await failed;
    expect(error).to.deep.include({
      message: 'sequence: step "fetch" > "b" failed: boom',
      step: 'b',
      path: ['fetch', 'b'],
      cause: boom,
      code: 'E_BOOM',
    });
    expect(afterRun.args[0][0].error).to.equal(error);
  });

  it('fails with the error of a hook, and loses neither when the run has failed too', async () => {
    const throwing = sinon.stub().throws(boom);
    for (const hook of ['beforeStep', 'afterRun'])
      expect(await failure(sequence().step(increment).on(hook, throwing).run())).to.equal(boom);
    const error = await failure(
      sequence()
        .step(() => Promise.reject(new Error('first')))
        .on('afterRun', throwing)
        .run(),
    );
    expect([error.message.includes('boom'), error.cause.cause.message]).to.eql([true, 'first']);
    expect((await escaping(() => void sequence().step(throwing).run())).unhandled).to.have.length(1);
  });

  it('names an unknown step, a cycle and a bad argument', async () => {
    const itself = sequence();
    const wrong = [
      [sequence().step((_, run) => run.goto('nowhere')), 'goto() found no step named "nowhere"'],
      [sequence().step((_, run) => run.result('nowhere')), 'result() found no step named "nowhere"'],
      [sequence().step((_, run) => run.result(4)), 'no step at position 4'],
      [sequence().group(sequence().step(increment, { after: 'nowhere' })), 'waits for "nowhere"'],
      [
        sequence().group(
          sequence().step('a', increment, { after: 'b' }).step('b', increment, { after: 'a' }),
        ),
        'cycle among the steps that wait for others: a, b',
      ],
      [itself.step(itself), 'contains itself'],
      [sequence().step('a', increment).step('a', increment), 'two steps are named "a"'],
      [sequence().step(increment, { after: 'a' }), 'for the members of a group'],
    ];
    for (const [steps, message] of wrong) expect((await failure(steps.run())).message).to.include(message);
    expect(() => sequence().step('name')).to.throw(TypeError, 'sequence.step: step');
    expect(() => sequence().step(increment, { dely: 1 })).to.throw('unknown option dely');
    expect(() => sequence().on('before', increment)).to.throw('sequence.on: hook');
    expect(() => sequence().loop(-1)).to.throw(RangeError, 'sequence.loop: rounds');
  });
});
