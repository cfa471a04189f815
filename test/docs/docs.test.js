'use strict';
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { expect } = require('chai');
const ts = require('typescript');
const { RELEASES } = require('../../lib/compat/releases');
const { async } = require('../support');
const { root, withPackage } = require('../support/project');
const { blocksOf, runBlock, read, pages, needsRedis } = require('./examples');

describe('the docs', () => {
  let project, load;
  before(() => (load = createRequire((project = withPackage()).path('example.js'))));

  for (const page of [...pages, 'test/docs/idioms.md'].filter((each) => each !== 'docs/debugging.md')) {
    for (const { code, title } of blocksOf(page).filter((block) => !needsRedis(block))) {
      it(`have an example that works at ${title}`, () => runBlock(code, project));
    }
  }

  for (const { code, title } of blocksOf('docs/migrating.md', 'ts'))
    it(`have an example that compiles and works at ${title}`, () => {
      project.write({ 'sizes.ts': code });
      project.node(require.resolve('typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'sizes.ts');
      expect(project.node('sizes.js')).to.equal('[ 2 ]');
    });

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
    for (const [page, text] of Object.entries(require('../../scripts/reference/pages').reference())) {
      expect(read(page), `${page} (run npm run docs)`).to.equal(text);
      for (const name of Object.keys(load(/^# (.*)/m.exec(text)[1])).filter((key) => key !== 'default'))
        expect(text).to.match(new RegExp(`\`${name}[\`(]`));
    }
  });

  it('have examples that also work in the majors that inherit them', () => {
    const { v2, v1, v0 } = require('../../scripts/reference/entries').describeEntries();
    const examples = [v2, v1, v0].flatMap(({ functions, pasteable }) =>
      functions.filter(({ isInherited }) => isInherited).map(({ examples: [first] }) => pasteable(first)),
    );
    return async.eachLimit(examples, 2, async (code) => runBlock(code, project));
  });

  it('show in editors, for every function of every entry point', () => {
    const entries = [
      '',
      '/v2',
      '/v1',
      '/v0',
      '/fp',
      '/sequence',
      '/durable',
      '/exact/v3',
      '/exact/v2',
      '/exact/v1',
      '/exact/v0',
    ];
    project.write({ 'all.mts': entries.map((entry) => `import 'async-classic${entry}';`).join('\n') });
    const program = ts.createProgram([project.path('all.mts')], {
      module: ts.ModuleKind.NodeNext,
      types: [],
    });
    const checker = program.getTypeChecker();
    for (const { moduleSpecifier } of program.getSourceFile(project.path('all.mts')).statements) {
      const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier));
      const described = exported
        .filter(
          (each) =>
            (each.flags & ts.SymbolFlags.Alias
              ? checker.getAliasedSymbol(each)
              : each
            ).getDocumentationComment(checker).length,
        )
        .map(({ name }) => name);
      expect(described, moduleSpecifier.text).to.include.members(
        Object.keys(load(moduleSpecifier.text)).filter((name) => name !== 'default'),
      );
    }
  });

  it('list the supported releases', () => {
    const listed = read('docs/compatibility.md')
      .match(/(?<=^\| \d \| ).*(?= \|$)/gm)
      .join(', ');
    expect(listed).to.equal(RELEASES.flatMap(({ versions }) => versions).join(', '));
  });

  it('list every reason for which migrate leaves a function or a wrapper', () => {
    const { load: loadSource } = require('../support');
    const reasons = {
      ...loadSource('cli/migrate/reasons').REASONS,
      ...loadSource('cli/migrate/finish/holds').HOLDS,
    };
    for (const reason of Object.values(reasons))
      expect(read('docs/migrate.md')).to.include(`| ${reason.replace('; ', ' | ')} |`);
  });

  it('have as many cells in each row of a table as in its head', () => {
    for (const page of pages)
      for (const [table] of read(page).matchAll(/(?:^\|.*\n)+/gm)) {
        const widths = table
          .trimEnd()
          .split('\n')
          .map((row) => row.split(/(?<!\\)\|/).length);
        expect(new Set(widths).size, `${page}: ${table.slice(0, 200)}`).to.equal(1);
      }
  });

  it('link only to files and headings that the installed package has', () => {
    for (const page of pages) {
      for (const [, file, anchor] of read(page)
        .replace(/```[^]*?```/g, '')
        .matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
        const target = file ? path.join(path.dirname(page), file) : page;
        const text = fs.readFileSync(project.path(`node_modules/async-classic/${target}`), 'utf8');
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
