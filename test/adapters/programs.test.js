'use strict';
// Which programs compile is frozen in programs.txt. A change to a row breaks programs.
// To add one, write `?????` for its outcomes, and run with UPDATE=1.
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript');
const { expect } = require('../support');
const { COMMITS, checkOut } = require('../support/released');

const ROOT = path.join(__dirname, '../..');
const TABLE = path.join(__dirname, 'programs.txt');

/** `+` or `-` for each program, against the source in that folder. */
function outcomesIn(folder, programs) {
  const files = programs.map((_, at) => path.join(folder, `program-${at}.ts`));
  const options = {
    strict: true,
    declaration: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    types: ['node'],
    typeRoots: [path.join(ROOT, 'node_modules/@types')],
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (file) =>
    files.includes(file)
      ? `import * as A from './lib/index.js'; ${programs[files.indexOf(file)]}`
      : readFile(file);
  const compiler = ts.createProgram(files, options, host);
  return files.map((file) =>
    ts.getPreEmitDiagnostics(compiler, compiler.getSourceFile(file)).length ? '-' : '+',
  );
}

function outcomesInRelease(commit, programs) {
  const folder = checkOut(commit);
  try {
    return outcomesIn(folder, programs);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

describe('a program in TypeScript', () => {
  const [legend, ...recorded] = fs.readFileSync(TABLE, 'utf8').trimEnd().split('\n');

  it('compiles as the table records, now and in each release', () => {
    const programs = recorded.map((row) => row.slice(row.indexOf('| ') + 2));
    const released = Object.values(COMMITS).reverse();
    const columns = [
      outcomesIn(ROOT, programs),
      ...released.map((commit) => outcomesInRelease(commit, programs)),
    ];
    const rows = programs.map(
      (program, at) => `${columns.map((column) => column[at]).join('')} | ${program}`,
    );
    const filled = recorded.map((row, at) => (process.env.UPDATE && row.startsWith('?') ? rows[at] : row));
    expect(rows).to.eql(filled);
    if (process.env.UPDATE) fs.writeFileSync(TABLE, `${[legend, ...filled].join('\n')}\n`);
  });

  it('compiles now if it did in any release', () => {
    expect(recorded.filter((row) => /^-[-+]*\+/.test(row))).to.eql([]);
  });
});
