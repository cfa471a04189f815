'use strict';
const { expect } = require('chai');
const { read } = require('../test/docs/examples');
const { command, tarballs } = require('../test/support/project');
const packages = require('./suites/packages');
const { Suite } = require('./suites/suite');

const PAGE = 'docs/command.md';

describe('migrate --write, on published packages', function () {
  this.timeout(600_000);
  const runs = [];

  before(() => {
    for (const published of packages) {
      const suite = new Suite(published).install('--ignore-scripts', tarballs()['async-classic']);
      const passed = suite.passing();
      const report = JSON.parse(suite.run(command(), ['migrate', '--write', '--json']));
      runs.push({ name: published.spec.replace('@', ' '), suite, passed, report });
    }
  });

  packages.forEach(({ spec }, index) => {
    it(`keeps every test of ${spec} passing, and has nothing left for a second run`, () => {
      const { suite, passed } = runs[index];
      expect(passed).to.have.length.above(20);
      expect(suite.lostOf(passed)).to.eql([]);
      expect(suite.attempt(command(), ['migrate', '--check']).status).to.equal(0);
    });
  });

  it('gives the figures in the docs', () => {
    const share = ({ rewritten, total }) => `${rewritten} of ${total}`;
    for (const { name, report } of runs)
      expect(read(PAGE)).to.include(`| ${name} | ${share(report.functions)} | ${share(report.calls)} |`);
  });
});
