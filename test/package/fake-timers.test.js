'use strict';
// One program runs on each release and on its entries, under each kind of fake timers, which must drive them alike.
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { withPackage, root, tool } = require('../support/project');

const PAIRS = {
  async3: ['', '/exact/v3'],
  async2: ['/v2', '/exact/v2'],
  async1: ['/v1', '/exact/v1'],
  async09: ['/v0', '/exact/v0'],
};
const NAMES = Object.entries(PAIRS).flatMap(([release, entries]) => [
  release,
  ...entries.map((entry) => `async-classic${entry}`),
]);

/** `timers` has `install`, `advance` and `restore`. Writes what had happened after each step, by library. */
const PROGRAM = `
const { setImmediate: realImmediate } = require('node:timers');
const fs = require('node:fs');

async function observe(async, timers) {
  // Every library starts from a microtask.
  await null;
  const events = [];
  const steps = [];
  const queue = async.queue((task, callback) => setTimeout(callback, 10), 1);
  queue.push([1, 2], () => events.push('task'));
  async.setImmediate(() => events.push('setImmediate'));
  async.nextTick(() => events.push('nextTick'));
  async.eachSeries([1, 2], (item, next) => next(), () => events.push('series'));
  const memoized = async.memoize((key, callback) => callback());
  memoized(1, () => memoized(1, () => events.push('memoize')));
  if (async.retryable) async.retry({ times: 2, interval: 10 }, (callback) => callback('no'), () => events.push('retry'));
  let left = 12000;
  const feeding = async.queue((task, callback) => setTimeout(callback, 1), 1);
  const feed = () => (left-- ? feeding.push(0, feed) : events.push('fed'));
  feed();
  for (const ms of [0, 10, 50000]) {
    timers.advance(ms);
    steps.push(events.join() + ' ' + left);
    await new Promise((resolve) => realImmediate(resolve));
    steps.push(events.join() + ' ' + left);
  }
  queue.kill();
  feeding.kill();
  return steps;
}

module.exports = async function (timers) {
  const seen = {};
  for (const name of ${JSON.stringify(NAMES)}) {
    if (process.env.WHEN === 'after') require(name);
  }
  timers.install();
  for (const name of ${JSON.stringify(NAMES)}) seen[name] = await observe(require(name), timers);
  timers.restore();
  fs.writeFileSync('seen.json', JSON.stringify(seen));
};`;

const spec = (api) =>
  `test('timers', () => run({ install: () => ${api}.useFakeTimers(), advance: (ms) => ${api}.advanceTimersByTime(ms), restore: () => ${api}.useRealTimers() }), 300000);`;

const FILES = {
  'program.js': PROGRAM,
  'sinon.js': `let clock; require('./program')({ advance: (ms) => clock.tick(ms), restore: () => clock.restore(),
    install: () => (clock = require(${JSON.stringify(require.resolve('sinon'))}).useFakeTimers()) });`,
  'node-test.js': `const { timers } = require('node:test').mock;
    require('./program')({ install: () => timers.enable(), advance: (ms) => timers.tick(ms), restore: () => timers.reset() });`,
  'jest.spec.js': `const run = require('./program'); ${spec('jest')}`,
  'vitest.spec.mjs': `import { createRequire } from 'node:module'; const run = createRequire(import.meta.url)('./program'); ${spec('vi')}`,
};

const jest = (environment) => [
  tool('jest/bin/jest.js'),
  '--env',
  tool(`jest-environment-${environment}`),
  '--transform',
  '{}',
  'jest.spec',
];
const RUNNERS = {
  'Sinon': ['sinon.js'],
  'node:test': ['node-test.js'],
  'Jest': jest('node'),
  'Jest with jsdom': jest('jsdom'),
  'Vitest': [tool('vitest/vitest.mjs'), 'run', '--globals', 'vitest.spec'],
};

describe('fake timers drive each entry as they drive its release', () => {
  let project;
  before(() => {
    project = withPackage(FILES);
    for (const name of [...Object.keys(PAIRS), 'lodash'])
      fs.cpSync(path.join(root, 'node_modules', name), project.path(`node_modules/${name}`), {
        recursive: true,
      });
  });

  for (const [title, args] of Object.entries(RUNNERS)) {
    for (const when of ['before', 'after']) {
      it(`${title}, installed ${when} the library is loaded`, () => {
        fs.rmSync(project.path('seen.json'), { force: true });
        project.run(process.execPath, args, { WHEN: when });
        const seen = JSON.parse(fs.readFileSync(project.path('seen.json')));
        for (const [release, entries] of Object.entries(PAIRS)) {
          expect(seen[release].at(-1)).to.include('setImmediate');
          for (const entry of entries) expect(seen[`async-classic${entry}`], entry).to.eql(seen[release]);
        }
      });
    }
  }
});
