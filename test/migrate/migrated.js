'use strict';
const { load } = require('../support');

const { migrateText } = load('cli/migrate/migrate-text');
const { textOf } = load('cli/migrate/pieces');

/** The migration of a file that loads the async served by `entry`, with its new text. */
function migrated(text, entry = 'v3', path = 'app.js') {
  const migration = migrateText(path, [{ before: text, after: text }], () => entry);
  return { ...migration, text: textOf(migration.pieces) };
}

module.exports = { migrated };
