'use strict';
const fs = require('node:fs');
const { expect } = require('chai');
const { blocksOf, read } = require('../test/docs/examples');
const { command, tarballs } = require('../test/support/project');
const packages = require('./suites/packages');
const { Suite } = require('./suites/suite');

const PAGE = 'docs/command.md';
const unindented = (text) => text.replace(/^[ \t]+/gm, '');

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

  const sum = (kind, key) => runs.reduce((total, { report }) => total + report[kind][key], 0);

  packages.forEach(({ spec }, index) => {
    it(`keeps every test of ${spec} passing, and has nothing left for a second run`, () => {
      const { suite, passed } = runs[index];
      expect(passed).to.have.length.above(20);
      expect(suite.lostOf(passed)).to.eql([]);
      expect(suite.attempt(command(), ['migrate', '--check']).status).to.equal(0);
    });
  });

  it('puts 60% of the calls and 50% of the inline steps on await', () => {
    expect(sum('calls', 'rewritten') / sum('calls', 'total')).to.be.at.least(0.6);
    expect(sum('steps', 'rewritten') / sum('steps', 'total')).to.be.at.least(0.5);
  });

  it('gives the figures in the docs', () => {
    const share = ({ rewritten, total }) => `${rewritten} of ${total}`;
    for (const { name, report } of runs)
      expect(read(PAGE)).to.include(`| ${name} | ${share(report.calls)} | ${share(report.steps)} |`);
    const all = (kind) => share({ rewritten: sum(kind, 'rewritten'), total: sum(kind, 'total') });
    expect(read(PAGE)).to.include(`| all | ${all('calls')} | ${all('steps')} |`);
  });

  it('makes the change to waterline that the docs show', () => {
    const { suite } = runs.find(({ name }) => name.startsWith('waterline'));
    const file = 'lib/waterline/adapter/aggregateQueries.js';
    const [{ code }] = blocksOf(PAGE, 'diff');
    const side = (dropped) => unindented(code.replace(dropped, '').replace(/^[-+]/gm, ''));
    const published = suite.run('tar', ['-xzOf', 'waterline-0.9.16.tgz', `package/${file}`]);
    expect(unindented(published)).to.include(side(/^\+.*\n/gm));
    expect(unindented(fs.readFileSync(suite.path(file), 'utf8'))).to.include(side(/^-.*\n/gm));
  });
});
