'use strict';
// Each sample in samples/ is a file with the entry of its async, then what it becomes, then why sites of it are left.
// Without a second block, only its import may change.
const fs = require('node:fs');
const path = require('node:path');
const { expect, load } = require('../support');
const { migrated } = require('./migrated');

const { REASONS } = load('cli/migrate/unsafe');
const folder = path.join(__dirname, 'samples');

for (const file of fs.readdirSync(folder)) {
  const [heading, ...samples] = fs.readFileSync(path.join(folder, file), 'utf8').split(/^## /m);

  describe(`migrate: ${heading.slice(2).trim().toLowerCase()}`, () => {
    for (const sample of samples) {
      const [[, extension, entry, before], second] = sample.matchAll(/^```(\w+) ?(\S*)\n([^]*?)^```/gm);
      const left = /^Left: (.*)/m.exec(sample)?.[1].split(', ') ?? [];
      const migrate = (text) => migrated(text, entry, `app.${extension}`);

      it(sample.split('\n')[0], () => {
        const result = migrate(before);
        if (second) expect(result.text).to.equal(second[3]);
        else expect(result.text.replace(/async-classic[\w/.]*/, 'async')).to.equal(before);
        expect(result.left.map(({ reason }) => reason)).to.eql(left.map((key) => REASONS[key]));
        expect(migrate(result.text).text, 'a second run').to.equal(result.text);

        const inOtherLayout = (text) => text.replaceAll('\n', '\r\n');
        expect(migrate(inOtherLayout(before)).text, 'with CRLF').to.equal(inOtherLayout(result.text));
      });
    }
  });
}
