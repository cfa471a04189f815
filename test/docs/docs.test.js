'use strict';
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { expect } = require('chai');
const { root, withPackage } = require('../support/project');
const { blocksOf, runBlock, read, pages, needsRedis } = require('./examples');

describe('the docs', () => {
  let project, load;
  before(() => (load = createRequire((project = withPackage()).path('example.js'))));

  for (const page of pages.filter((each) => each !== 'docs/debugging.md')) {
    for (const { code, title } of blocksOf(page).filter((block) => !needsRedis(block))) {
      it(`have an example that works at ${title}`, () => runBlock(code, project));
    }
  }

  it('show what the debug preload really prints', () => {
    const outputs = blocksOf('docs/debugging.md', 'console');
    const programs = blocksOf('docs/debugging.md');
    expect(outputs).to.have.length(programs.length).and.not.be.empty;
    fs.cpSync(path.join(root, 'node_modules/async1'), project.path('old/node_modules/async'), {
      recursive: true,
    });
    outputs.forEach(({ code }, index) => {
      const [, command, file, output] = /^\$ (.* (\S+))\n([^]*)/.exec(code);
      const { stderr } = project.write({ [file]: programs[index].code }).attempt('sh', ['-c', command]);
      const timeless = (text) => text.replace(/\(\d+\.\d s\)/g, '');
      expect(timeless(stderr)).to.equal(timeless(output));
    });
  });

  it('have a reference that is current and names every export', () => {
    for (const [page, text] of Object.entries(require('../../scripts/api-reference').reference())) {
      expect(read(page), `${page} (run npm run docs)`).to.equal(text);
      for (const name of Object.keys(load(/^# (.*)/m.exec(text)[1])).filter((key) => key !== 'default'))
        expect(text).to.match(new RegExp(`### ${name}\n|Also named .*\`${name}\``));
    }
  });

  it('list every reason for which migrate leaves a function', () => {
    for (const reason of Object.values(require('../support').load('cli/migrate/plan/reasons').REASONS))
      expect(read('docs/command.md')).to.include(`| ${reason.replace('; ', ' | ')} |`);
  });

  it('link only to files and headings that exist', () => {
    for (const page of pages) {
      for (const [, file, anchor] of read(page)
        .replace(/```[^]*?```/g, '')
        .matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
        const text = read(file ? path.join(path.dirname(page), file) : page);
        const anchors = [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
          title
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replace(/ /g, '-'),
        );
        expect(['', ...anchors], `${page} to ${file}`).to.include(anchor);
      }
    }
  });
});
