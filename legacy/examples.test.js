'use strict';
const { expect } = require('chai');
const outcomes = require('./examples/outcomes');
const { replay } = require('./examples/replay');
const { fromComments, fromReadme } = require('./examples/sources');
const { majors } = require('./installed');

const RELEASES = [
  ['async09', 0, fromReadme],
  ['async1', 1, fromReadme],
  ['async2', 2, fromComments],
  ['async3', 3, fromComments],
];
const PROMISES = ['gives', 'prints', 'takes', 'leaves'];

for (const [release, major, read] of RELEASES) {
  describe(`the examples of async ${require(`${release}/package.json`).version}`, () => {
    const ofLodash = ({ id }) => /^lodash/.test(id);
    const examples = read(release).filter((example) => !ofLodash(example));

    it('are each listed, but for those of the bundled lodash, which never call async', () => {
      expect(Object.keys(outcomes[release])).to.have.members(examples.map(({ id }) => id));
      for (const { code } of read(release).filter(ofLodash)) expect(code).to.not.include('async.');
    });

    for (const { id, code } of examples) {
      const outcome = outcomes[release][id] ?? {};
      if (outcome.skip) {
        it.skip(`${id}: ${outcome.skip}`);
        continue;
      }
      it(id, async () => {
        const ours = await replay(majors[major], major, code, outcome);
        const promised = PROMISES.filter((key) => key in outcome);
        expect(promised).to.not.be.empty;
        for (const key of promised) expect(ours[key], key).to.eql(outcome[key]);
        const original = await replay(require(release), major, code, outcome);
        expect(ours.trace).to.eql(original.trace);
        expect(ours.gives).to.eql(original.gives);
      });
    }
  });
}
