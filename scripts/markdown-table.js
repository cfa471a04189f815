'use strict';

/** A bar ends a cell, also inside code. */
const escaped = (cell) => String(cell).replace(/(?<!\\)\|/g, '\\|');

const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.map(escaped).join(' | ')} |`).join('\n');

module.exports = { table };
