'use strict';
// Each sample in samples/ is code with the entry or version of its async, then what it becomes, then why functions of it are left.
// Flags follow the version after commas, as in `v3,--finish`.
// Without a second block, it must not change. A line such as `// file: a.js` begins another file.
// The samples of a tidy pass or a flow stand beside it in lib/cli/migrate/. UPDATE=1 writes what they now become.
const fs = require('node:fs');
const path = require('node:path');
const { expect, load } = require('../../support');
const { migratedSample } = require('./migrated');

const { REASONS } = load('cli/migrate/reasons');
const { HOLDS } = load('cli/migrate/finish/holds');
const files = [path.join(__dirname, 'samples'), path.join(__dirname, '../../../lib/cli/migrate')].flatMap(
  (folder) =>
    fs
      .readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith('.md'))
      .map((name) => path.join(folder, name)),
);
const shown = new Set();

const BLOCK = /^```(\w+) ?(\S*)\n([^]*?)^```/gm;

async function updated(sample) {
  const [{ 0: first, 1: extension, 2: release, 3: before, index }] = sample.matchAll(BLOCK);
  const { text, reasons } = await migratedSample(before, extension, release);
  const after = text === before ? '' : `\n\n\`\`\`${extension}\n${text}\`\`\``;
  return `${sample.slice(0, index)}${first}${after}${reasons.length ? `\n\nLeft: ${reasons.join(', ')}` : ''}\n\n`;
}

for (const file of files) {
  const read = () => fs.readFileSync(file, 'utf8').split(/^## /m);
  if (process.env.UPDATE) {
    it(`updates ${path.basename(file)}`, async () => {
      const parts = read();
      for (let index = 1; index < parts.length; index++) parts[index] = await updated(parts[index]);
      fs.writeFileSync(file, `${parts.join('## ').trimEnd()}\n`);
    });
    continue;
  }
  const [heading, ...samples] = read();

  describe(`migrate: ${heading.slice(2).trim().toLowerCase()}`, () => {
    for (const sample of samples) {
      const [[, extension, release, before], second] = sample.matchAll(BLOCK);
      const left = /^Left: (.*)/m.exec(sample)?.[1].split(', ') ?? [];
      const migrate = (text) => migratedSample(text, extension, release);
      for (const reason of left) shown.add(reason);

      it(sample.split('\n')[0], async () => {
        const result = await migrate(before);
        expect(result.text).to.equal(second?.[3] ?? before);
        expect(result.reasons).to.eql(left);
        expect((await migrate(result.text)).text, 'a second run').to.equal(result.text);

        for (const lineEnd of ['\r\n', '\r']) {
          const laidOut = (text) => text.replaceAll('\n', lineEnd);
          expect((await migrate(laidOut(before))).text, JSON.stringify(lineEnd)).to.equal(
            laidOut(result.text),
          );
        }
      });
    }
  });
}

describe('migrate: samples', () => {
  it('show every reason that comes from the code', () => {
    const elsewhere = ['reverted', 'ours', 'types', 'dropped', 'kept', 'seen'];
    expect([...shown, ...elsewhere]).to.have.members(Object.keys({ ...REASONS, ...HOLDS }));
  });
});
