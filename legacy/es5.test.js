'use strict';
// The examples of async 0.9 and 1.5 that stand by themselves, on an engine with nothing but ES5.
const fs = require('node:fs');
const { expect } = require('chai');
const { runOn } = require('../test/support/es5');
const { Project, tarballs } = require('../test/support/project');
const { fromReadme } = require('./examples/sources');

/** Gives the example a copy of the library that prints each outcome. The library's own calls stay unseen. */
const TRACING = `var library = async;
async = {};
Object.keys(library).forEach(function (name) {
  async[name] = function () {
    var args = [].slice.call(arguments), last = args[args.length - 1];
    if (args.length > 1 && typeof last === 'function' && !/queue|cargo|memoize|compose|seq|apply|log|dir/i.test(name))
      args[args.length - 1] = function () { print(name + ' at ' + virtualNow + ' gives ' + JSON.stringify([].slice.call(arguments))); return last.apply(this, arguments); };
    return library[name].apply(library, args);
  };
});`;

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
      const printed = (library, code, tracing = TRACING) => {
        try {
          return runOn('MuJS', project, library, tracing, code);
        } catch {
          // It needs Node, or names that its text leaves to the reader.
          return undefined;
        }
      };
      const runs = fromReadme(release)
        .map(({ id, code }) => ({ id, code, expected: printed(theirs, code) }))
        .filter(({ expected }) => expected?.[0]);
      expect(runs).to.have.length.above(8);
      for (const { id, code, expected } of runs) {
        // This one nests synchronous flows, and with the tracing too that is more than the stack of MuJS holds.
        if (id === 'auto 5')
          expect(printed(ours, code, ''), id)
            .to.eql(printed(theirs, code, ''))
            .and.have.length(4);
        else expect(printed(ours, code), id).to.eql(expected);
      }
    });
  });
}
