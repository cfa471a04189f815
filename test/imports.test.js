'use strict';
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { expect } = require('chai');

const lib = path.join(__dirname, '../lib');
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
    const readers = files.filter((file) => imports.get(file).includes('core/style/source-text.ts'));
    expect(readers).to.have.members(['core/style/style.ts', 'flow/auto-inject.ts', 'preload/debug/flows.ts']);
  });

  const FAMILIES = ['collections', 'flow', 'queues', 'wrappers', 'adapters'];
  /** What each folder may import, beside itself. */
  const LAYERS = {
    core: [],
    collections: ['core'],
    flow: ['core', 'collections'],
    queues: ['core', 'flow'],
    wrappers: ['core', 'collections', 'flow', 'queues'],
    adapters: ['core'],
    compat: ['core', ...FAMILIES],
    addons: ['core', ...FAMILIES, 'compat'],
    preload: ['core', 'adapters', 'compat'],
    cli: ['adapters', 'compat'],
  };
  const layerOf = (file) => file.split(path.sep)[0];

  it('have a layer for every folder', () => {
    const folders = files.filter((file) => file.includes(path.sep)).map(layerOf);
    expect([...new Set(folders)]).to.have.members(Object.keys(LAYERS));
  });

  for (const [layer, below] of Object.entries(LAYERS)) {
    it(`lead from ${layer}/ to ${below.join(', ') || 'no other folder'}`, () => {
      const stray = files
        .filter((file) => layerOf(file) === layer)
        .flatMap((file) => imports.get(file).map((other) => [file, other]))
        .filter(([, other]) => ![layer, ...below].includes(layerOf(other)));
      expect(stray).to.eql([]);
    });
  }
});
