'use strict';
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { expect } = require('chai');

const lib = path.join(__dirname, '../../lib');
const files = fs.readdirSync(lib, { recursive: true }).filter((file) => file.endsWith('.ts'));

/** The files that each file imports, types too. */
const imports = new Map(
  files.map((file) => [
    file,
    ts
      .preProcessFile(fs.readFileSync(path.join(lib, file), 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => path.join(path.dirname(file), fileName).replace(/\.js$/, '.ts')),
  ]),
);

describe('the imports of the source', () => {
  it('form no circle', () => {
    const cleared = new Set();
    const visit = (file, trail) => {
      expect(trail, `a circle through ${file}`).to.not.include(file);
      if (cleared.has(file)) return;
      for (const next of imports.get(file)) visit(next, [...trail, file]);
      cleared.add(file);
    };
    for (const file of files) visit(file, []);
  });

  it("leave the reading of a function's source to style.ts, but for the names of dependencies", () => {
    const readers = files.filter((file) => imports.get(file).includes('core/source-text.ts'));
    expect(readers).to.have.members(['core/style.ts', 'flow/auto-inject.ts', 'debug/flows.ts']);
  });

  it('never lead out of the core', () => {
    const isCore = (file) => path.dirname(file) === 'core';
    expect(
      files.filter(isCore).flatMap((file) => imports.get(file).filter((other) => !isCore(other))),
    ).to.eql([]);
  });
});
