'use strict';
// Published packages whose tarballs hold their tests. `tools` is what those tests need, and `command` runs them
// with output in TAP. The `files` get a process each, for some crash on today's Node even with async itself.

const mocha = (...args) => ['node_modules/mocha/bin/_mocha', '--reporter', 'tap', ...args];
const VOWS = ['node_modules/vows/bin/vows', '--tap'];
const MOCHA = 'mocha@3.5.3';

module.exports = [
  {
    spec: 'inquirer@0.3.5',
    tools: [MOCHA, 'chai@1.6.1', 'sinon@1.7.3', 'proxyquire@0.4.1'],
    command: mocha('--recursive', '--timeout', '10000', 'test/specs'),
  },
  {
    spec: 'nedb@1.8.0',
    tools: [MOCHA, 'chai@3.5.0'],
    command: mocha('--timeout', '30000'),
  },
  {
    spec: 'waterline@0.9.16',
    tools: [MOCHA],
    command: mocha('--recursive', '--timeout', '10000', 'test'),
  },
  {
    spec: 'nconf@0.7.2',
    tools: ['vows@0.8.3'],
    command: VOWS,
    files: 'test/*-test.js test/*/*-test.js',
  },
  {
    spec: 'fs-tools@0.2.11',
    tools: ['vows@0.8.3'],
    // What its Makefile does before the tests.
    prepare: `rm -rf tmp && mkdir -p tmp/sandbox && for test in test/*-test.js; do
      cp -r support/sandbox-template "tmp/sandbox/$(basename "$test" -test.js)"; done`,
    command: VOWS,
    files: 'test/*-test.js',
  },
  {
    spec: 'merkle-patricia-tree@2.3.2',
    tools: ['tape@4.17.0'],
    command: ['node_modules/tape/bin/tape'],
    files: 'test/*.js',
  },
];
