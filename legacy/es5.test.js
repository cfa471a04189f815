'use strict';
// The examples of async 0.9 and 1.5 that stand by themselves, on an engine with nothing but ES5.
const fs = require('node:fs');
const { expect } = require('chai');
const { runOn } = require('../test/support/es5');
const { Project, tarballs } = require('../test/support/project');
const { fromReadme } = require('./examples/sources');

const TRACING = `for (var name in async) (function (name, fn) {
  if (typeof fn === 'function' && !/^(setImmediate|nextTick|apply|log|dir)$/.test(name)) async[name] = function () {
    var args = [].slice.call(arguments), last = args[args.length - 1];
    if (depth++ === 0 && args.length > 1 && typeof last === 'function' && !/queue|cargo|memoize|compose|seq/i.test(name))
      args[args.length - 1] = function () { print(name + ' at ' + virtualNow + ' gives ' + JSON.stringify([].slice.call(arguments))); return last.apply(this, arguments); };
    try { return fn.apply(this, args); } finally { depth--; }
  };
})(name, async[name]);
var depth = 0;`;

for (const [release, major] of [
  ['async09', 0],
  ['async1', 1],
]) {
  describe(`the examples of ${release} on MuJS`, () => {
    it('print what they print with that release', () => {
      const name = `async-classic-exact-v${major}`;
      const project = new Project().install(tarballs()[name]);
      const [theirs, ours] = [
        require.resolve(release),
        project.path(`node_modules/${name}/lib/async.js`),
      ].map((file) => fs.readFileSync(file, 'utf8'));
      const printed = (library, code) => {
        try {
          return runOn('MuJS', project, library, TRACING, code);
        } catch {
          // It needs Node, or names that its text leaves to the reader.
          return undefined;
        }
      };
      const runs = fromReadme(release)
        .map(({ id, code }) => ({ id, code, expected: printed(theirs, code) }))
        .filter(({ expected }) => expected?.[0]);
      expect(runs).to.have.length.above(8);
      for (const { id, code, expected } of runs) expect(printed(ours, code), id).to.eql(expected);
    });
  });
}
