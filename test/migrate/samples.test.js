'use strict';
// Each sample in samples/ is code with the entry or version of its async, then what it becomes, then why functions of it are left.
// Without a second block, it must not change. A line such as `// file: a.js` begins another file.
const fs = require('node:fs');
const path = require('node:path');
const { expect, load } = require('../support');
const { migratedSample } = require('./migrated');

const { REASONS } = load('cli/migrate/plan/reasons');
const folder = path.join(__dirname, 'samples');
const shown = new Set();

for (const file of fs.readdirSync(folder)) {
  const [heading, ...samples] = fs.readFileSync(path.join(folder, file), 'utf8').split(/^## /m);

  describe(`migrate: ${heading.slice(2).trim().toLowerCase()}`, () => {
    for (const sample of samples) {
      const [[, extension, release, before], second] = sample.matchAll(/^```(\w+) ?(\S*)\n([^]*?)^```/gm);
      const left = /^Left: (.*)/m.exec(sample)?.[1].split(', ') ?? [];
      const migrate = (text) => migratedSample(text, extension, release);
      for (const reason of left) shown.add(reason);

      it(sample.split('\n')[0], () => {
        const result = migrate(before);
        expect(result.text).to.equal(second?.[3] ?? before);
        expect(result.reasons).to.eql(left);
        expect(migrate(result.text).text, 'a second run').to.equal(result.text);

        for (const lineEnd of ['\r\n', '\r']) {
          const laidOut = (text) => text.replaceAll('\n', lineEnd);
          expect(migrate(laidOut(before)).text, JSON.stringify(lineEnd)).to.equal(laidOut(result.text));
        }
      });
    }
  });
}

describe('migrate: samples', () => {
  it('show every reason that comes from the code', () => {
    expect([...shown, 'takenBack', 'ours']).to.have.members(Object.keys(REASONS));
  });
});
