'use strict';
const { expect } = require('chai');
const { load } = require('./installed');
const packages = require('./suites/packages');
const { Suite } = require('./suites/suite');

for (const published of packages) {
  describe(`the own tests of ${published.spec}`, function () {
    this.timeout(600_000);
    let suite;
    let onAsync;

    before(() => {
      suite = new Suite(published);
      onAsync = suite.passing();
    });

    it('run on async itself', () => {
      expect(onAsync).to.have.length.above(20);
      expect(suite.usedOriginal).to.equal(true);
    });

    for (const preload of ['register', 'exact/register']) {
      it(`pass under ${preload} if they passed there`, () => {
        expect(suite.lostOf(onAsync, load.resolve(`async-classic/${preload}`))).to.eql([]);
        expect(suite.usedOriginal).to.equal(false);
      });
    }
  });
}
