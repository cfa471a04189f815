'use strict';
const fs = require('node:fs');
const { expect } = require('chai');
const { read } = require('../test/docs/examples');
const { command, tarballs } = require('../test/support/project');
const packages = require('./suites/packages');
const { Suite } = require('./suites/suite');

const PAGE = 'docs/migrate.md';

describe('migrate --unsafe --write, on published packages', function () {
  this.timeout(600_000);

  for (const published of packages) {
    const name = published.spec.replace('@', ' ');

    it(`keeps every test of ${name} passing, and converts the share that the docs give`, () => {
      const suite = new Suite(published).install('--ignore-scripts', tarballs()['async-classic']);
      const passed = suite.passing();
      const paths = ['lib', 'index.js', 'baseTrie.js'].filter((path) => fs.existsSync(suite.path(path)));
      const source = paths.includes('lib') ? ['lib'] : ['.', '--exclude', 'test', '--exclude', 'dist'];
      const { functions, calls } = JSON.parse(
        suite.run(command(), ['migrate', '--unsafe', '--write', '--json', ...source]),
      );
      const share = ({ rewritten, total }) => `${rewritten} of ${total}`;
      expect(passed).to.have.length.above(20);
      expect(suite.lostOf(passed), `${share(functions)} | ${share(calls)}`).to.eql([]);
      const row = read(PAGE)
        .split('\n')
        .find((line) => line.startsWith(`| ${name} |`));
      expect(row).to.equal(`| ${name} | ${share(functions)} | ${share(calls)} |`);
    });
  }
});
