'use strict';
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { versions, expect, failure } = require('../support');
const { compare } = require('./compare');
const programs = require('./programs');

for (const [major, library] of [
  [3, versions.main],
  [2, versions.v2],
  [1, versions.v1],
]) {
  describe(`beside async ${major}`, () => {
    const release = require(`async${major}`);
    const names = Object.keys(release).filter((name) => name !== 'default');

    it('has every name, and the same aliases', () => {
      if (major === 3) expect(library).to.include.keys(names);
      else expect(library).to.have.keys(names);
      const aliases = (async) => names.map((name) => names.filter((other) => async[other] === async[name]));
      expect(aliases(library)).to.eql(aliases(release));
    });

    for (const [name, program] of Object.entries(programs)) {
      it(`leaves the same trace for generated programs: ${name}`, () => compare(program, major, library));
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
      'core/loop.ts',
      'this.inFlight < this.room',
      'this.inFlight <= this.room',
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
      'this.running === this.concurrency',
      'this.running > this.concurrency',
    ],
  ];
  for (const [title, program, ...fault] of faults) {
    it(`catches a planted fault: ${title}`, async () => {
      const error = await failure(
        compare(programs[program], 3, await withFault(...fault), { shrink: false, runs: 1000 }),
      );
      expect(error.message).to.include('Expected values to be strictly deep-equal');
    });
  }
});
