'use strict';
const fc = require('fast-check');
const { expect, fakeClock, load } = require('../../support');

const { Lanes } = load('queues/limits/lanes');
const { Ranking } = load('queues/limits/ranking');

describe('a ranking', () => {
  it('gives the lowest priority first, and equal ones in their order', () => {
    const steps = fc.array(fc.option(fc.nat(3), { freq: 3 }), { maxLength: 60 });
    const property = fc.property(steps, (priorities) => {
      const [ranking, model] = [new Ranking(), []];
      priorities.forEach((priority, order) => {
        if (priority !== null) {
          model.push({ priority, order });
          ranking.insert(model.at(-1));
          model.sort((a, b) => a.priority - b.priority);
        } else if (model.shift()) ranking.dropFirst();
        expect(ranking.first).to.equal(model[0]);
        expect(ranking.toArray()).to.have.members(model);
      });
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('the lane of a key', () => {
  const key = (name) => name;

  it('is forgotten when its last task has ended or is withdrawn', () => {
    const all = new Lanes('test', { key, perKey: 1 });
    const [running, waiting] = ['a', '__proto__'].map((name) => all.add(name, undefined, [name]));
    all.start(running);
    all.withdraw(waiting);
    expect([...all.lanes.keys()]).to.eql(['a']);
    all.end(running);
    expect(all.lanes.size).to.equal(0);
  });

  it('is kept until its window has passed', () => {
    const clock = fakeClock();
    const all = new Lanes('test', { key, ratePerKey: { count: 1, per: 100 } });
    const place = all.add('a', undefined, ['a']);
    all.start(place);
    all.end(place);
    clock.tick(99);
    expect(all.lanes.size).to.equal(1);
    clock.tick(2);
    expect([all.lanes.size, clock.countTimers()]).to.eql([0, 0]);
  });
});
