'use strict';
const { expect, load } = require('../../support');
const { migratedSample } = require('./migrated');

const { PASSES } = load('cli/migrate/tidy/index');

const sampleWith = (statement) => `const db = require('db');
exports.save = function (row, cb) {
  db.put(row, function (err) {
    if (err) return cb(err);
    ${statement}
    cb();
  });
};
`;

describe('migrate, with a pass that loses code', () => {
  const losing = (list) => list.filter((statement) => statement.kind !== 'kept');
  before(() => PASSES.push(losing));
  after(() => PASSES.pop());

  for (const [part, statement] of Object.entries({
    literal: "row = 'saved';",
    member: 'row.isSaved = row;',
    call: 'notify(row);',
  }))
    it(`leaves the function from which a ${part} would vanish`, async () => {
      const sample = sampleWith(statement);
      expect(await migratedSample(sample, 'js', 'v3')).to.eql({ text: sample, reasons: ['dropped'] });
    });
});
