'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { blocksOf } = require('../docs/examples');
const { Project, command, root, tarballs } = require('../support/project');

/** A line that holds only `…` stands for any lines, or none. */
function patternOf(output) {
  const escaped = output.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
  return new RegExp(`^${escaped.replace(/^…\n/gm, '(?:.*\\n)*?')}$`);
}

describe('the shop of the examples', () => {
  for (const page of ['docs/tutorial.md', 'docs/swap.md'])
    it(`prints what ${page} shows`, () => {
      const project = new Project();
      fs.cpSync(path.join(root, 'examples/shop'), project.folder, { recursive: true });
      project.install(tarballs()['async-classic']);
      const PATH = `${path.dirname(command())}:${process.env.PATH}`;
      const steps = blocksOf(page, 'console').flatMap(({ code }) => code.split(/^\$ /m).slice(1));
      expect(steps).to.have.length.above(2);
      for (const step of steps) {
        const [, line, output] = /(.*)\n([^]*)/.exec(step);
        const { status, stdout } = project.attempt('sh', ['-c', `${line} 2>&1`], { PATH });
        expect(stdout, line).to.match(patternOf(output));
        expect(status, line).to.equal(0);
      }
    });
});
