'use strict';
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { expect, failure } = require('../support');
const { compare } = require('./compare');
const programs = require('./programs');
const { subjects } = require('./subjects');

for (const subject of subjects) {
  describe(subject.title, () => {
    const { release, library, major, isExact } = subject;
    const names = Object.keys(release).filter((name) => name !== 'default');

    it('has every name, and the same aliases', () => {
      if (subject.isLatestOfMajor && (isExact || major < 3)) expect(library).to.have.keys(names);
      else expect(library).to.include.keys(names);
      if (!subject.isLatestOfMajor) return;
      const aliases = (async) => names.map((name) => names.filter((other) => async[other] === async[name]));
      expect(aliases(library)).to.eql(aliases(release));
    });

    it('declares the parameters that the release does', () => {
      // 0.2.9 exports Node's own setImmediate.
      const own = names.filter((name) => release[name] !== setImmediate);
      const declaring = own.filter((name) => (isExact && subject.isLatestOfMajor) || release[name].length);
      const lengths = (async) => Object.fromEntries(declaring.map((name) => [name, async[name].length]));
      expect(lengths(library)).to.eql(lengths(release));
    });

    it('lets `new` be used where the release does', () => {
      const isConstructor = (fn) => Object.hasOwn(fn, 'prototype');
      expect(names.filter((name) => isConstructor(release[name]) && !isConstructor(library[name]))).to.eql(
        [],
      );
    });

    for (const [name, program] of Object.entries(programs)) {
      if (program.appliesTo?.(subject) === false) continue;
      it(`leaves the same trace for generated programs: ${name}`, () => compare(program, subject));
    }
  });
}

describe('the comparison', () => {
  /** The library with one piece of a source file replaced. */
  async function withFault(file, correct, faulty) {
    const target = path.join(__dirname, '../../lib', file);
    const source = fs.readFileSync(target, 'utf8');
    expect(source).to.include(correct);
    const plant = (build) =>
      build.onLoad({ filter: /\.ts$/ }, (loaded) =>
        loaded.path === target ? { contents: source.replace(correct, faulty), loader: 'ts' } : undefined,
      );
    const { outputFiles } = await esbuild.build({
      entryPoints: [path.join(__dirname, '../../lib/index.ts')],
      bundle: true,
      format: 'cjs',
      write: false,
      plugins: [{ name: 'fault', setup: plant }],
    });
    const built = {};
    new Function('module', outputFiles[0].text)(built);
    return built.exports;
  }

  const faults = [
    [
      'one item too many in flight',
      'overCollection',
      'core/iterate/loop.ts',
      'running < limit',
      'running <= limit',
    ],
    [
      'false that does not cancel',
      'overTasks',
      'core/policy.ts',
      'falseCancels: true',
      'falseCancels: false',
    ],
    [
      'saturated at the wrong count',
      'queues',
      'queues/scheduler.ts',
      'running.count === settings.concurrency',
      'running.count > settings.concurrency',
    ],
  ];
  for (const [title, program, ...fault] of faults) {
    it(`catches a planted fault: ${title}`, async () => {
      const error = await failure(
        compare(
          programs[program],
          { ...subjects[0], library: await withFault(...fault) },
          { shrink: false, runs: 1000 },
        ),
      );
      expect(error.message).to.include('Expected values to be strictly deep-equal');
    });
  }
});
