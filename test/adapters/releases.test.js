'use strict';
// What each shape of function gets is frozen in outcomes.txt. A change to a row breaks programs.
// UPDATE=1 adds the rows of new shapes. It never rewrites a row that is there.
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { async, expect } = require('../support');
const { releasedLibraries } = require('../support/released');
const { BUILDS, shapes, variants } = require('./shapes');
const { USES, lostUses, outcomesOf } = require('./uses');

const TABLE = path.join(__dirname, 'outcomes.txt');

/**
 * Where two releases disagree, and no rule serves both, the later one stands. So a use may be lost only if it is lost
 * in 3.103.0 too. docs/callbacks-and-promises.md lists these shapes.
 */
const DECIDING = '3.103.0';

async function rowsOf(released) {
  const rows = [];
  for (const [variant, code] of variants) {
    const builds = new Map();
    for (const [build, compile] of Object.entries(BUILDS)) {
      const outcomes = [];
      for (const library of [async, ...Object.values(released).reverse()])
        outcomes.push(await outcomesOf(library, compile(code)));
      const text = outcomes.map((each, at) => (each === outcomes[at - 1] ? '=' : each)).join(' ');
      builds.set(text, [...(builds.get(text) ?? []), build]);
    }
    for (const [text, names] of builds) rows.push(`${variant} | ${names.join(', ')} | ${text}`);
  }
  return rows;
}

const legend = (released) => [
  '# shape | builds | outcomes now, and in ' + Object.keys(released).reverse().join(', '),
  '# + works, h hangs, t throws, w gives a wrong outcome, = as in the column before. The letters are for:',
  ...Object.keys(USES).map((use, at) => `# ${at + 1}. ${use}`),
];

describe('a shape of function', () => {
  let released;
  before(() => (released = releasedLibraries()));

  it('gets what the table records, now and in each release', async () => {
    const rows = [...legend(released), ...(await rowsOf(released))];
    const recorded = fs.readFileSync(TABLE, 'utf8').split('\n').filter(Boolean);
    expect(
      recorded.filter((row) => !rows.includes(row)),
      'rows that have changed',
    ).to.eql([]);
    if (process.env.UPDATE) fs.writeFileSync(TABLE, `${rows.join('\n')}\n`);
    else
      expect(
        rows.filter((row) => !recorded.includes(row)),
        'rows that are not recorded',
      ).to.eql([]);
  });

  it('works wherever it did in the last release', async () => {
    const { RUNS = 2500, SEED = 28 } = process.env;
    const samples = fc.sample(shapes, { numRuns: Number(RUNS), seed: Number(SEED) });
    const all = variants.flatMap(([shape, code]) =>
      Object.entries(BUILDS).map(([build, compile]) => ({ shape, build, code: compile(code) })),
    );
    const broken = [];
    for (const { shape, build, code } of [...all, ...samples]) {
      const lost = lostUses(await outcomesOf(released[DECIDING], code), await outcomesOf(async, code));
      if (lost.length) broken.push(`${shape}, ${build}: ${lost} ${code.slice(-220)}`);
    }
    expect(broken, broken.join('\n')).to.be.empty;
  });
});
