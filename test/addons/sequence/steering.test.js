'use strict';
const { load, expect, failure, manual, turns } = require('../../support');

const { sequence } = load('sequence');
const letter = (name) => (text) => text + name;
const steering = (steer) =>
  sequence()
    .step((text, run) => (steer(run), text))
    .step('a', letter('a'))
    .step('b', letter('b'))
    .step('c', letter('c'));

describe('a step of a sequence', () => {
  it('jumps by a number of steps, either way', async () => {
    expect(await steering((run) => run.goto(2)).run('')).to.equal('bc');
    expect(await steering((run) => run.goto(9)).run('')).to.equal('');
    const back = sequence()
      .step(letter('a'))
      .step((text, run) => (text.length < 3 && run.goto(-1), text));
    expect(await back.run('')).to.equal('aaa');
    expect((await failure(steering((run) => run.goto(-1)).run(''))).message).to.include(
      'goto() found no step',
    );
  });

  it('ends the run after some more steps', async () => {
    expect([
      await steering((run) => run.endAfter(2)).run(''),
      await steering((run) => run.endAfter(0)).run(''),
    ]).to.eql(['ab', '']);
  });

  it('adds a step further on, and removes one', async () => {
    expect(await steering((run) => run.add(2, letter('+'))).run('')).to.equal('ab+c');
    expect(await steering((run) => run.remove('b')).run('')).to.equal('ac');
    expect((await failure(steering((run) => run.remove('z')).run(''))).message).to.include('named "z"');
    expect(
      await steering(() => {})
        .remove('a')
        .run(''),
    ).to.equal('bc');
    expect(() => sequence().remove('a')).to.throw('sequence.remove: step');
  });

  it('has state of its own for each item', async () => {
    const perItem = sequence()
      .step(async (n, run) => (run.own.n = n))
      .step((_, run) => run.own.n);
    expect(await sequence().step(perItem, { each: true, concurrency: 2 }).run([1, 2])).to.eql([1, 2]);
  });

  it('has its repetitions and the steps before it counted', async () => {
    const counts = [];
    const counting = sequence()
      .step(() => 0)
      .step((_, run) => run.stepsRun, { times: 2 });
    await counting
      .on('afterRepetition', ({ stepsRun, repetitions }) => counts.push([stepsRun, repetitions]))
      .run();
    expect(counts).to.eql([
      [0, 1],
      [1, 1],
      [1, 2],
    ]);
  });
});

describe('a run of a sequence', () => {
  it('reports whether it runs, and takes a step from outside until it has ended', async () => {
    const first = manual();
    const run = sequence()
      .step((text, _run, callback) => first(text, callback))
      .step(letter('b'))
      .run('');
    await turns();
    run.add(letter('c'));
    const paused = run.pause();
    expect(run.isRunning()).to.equal(true);
    first.end('', null, 'a');
    await paused;
    expect(run.isRunning()).to.equal(false);
    run.resume();
    expect([run.isRunning(), await run, run.isRunning()]).to.eql([true, 'abc', false]);
    expect(() => run.add(letter('d'))).to.throw('after the end');
  });
});
