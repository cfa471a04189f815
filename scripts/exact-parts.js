'use strict';
// The exact async 3 is made in parts, so that a bundler can keep only the one that holds a function.
const path = require('node:path');

const load = (file) =>
  require('tsx/cjs/api').require(path.join(__dirname, '../lib/compat', file), __filename);

/**
 * Gives the parts that are the smallest to hold some function. Each has its name, the code that makes it from the
 * modules `parts` and `families`, and the pairs of an exported name and the name that the function has in the part.
 */
function exactParts(library, quirks) {
  const [{ family, ...parts }, families] = [load('exact/v3/parts.ts'), load('v2/families.ts')];
  const all = [
    ...Object.keys(parts).map((name) => [name, parts[name]({}), `parts.${name}(${quirks})`]),
    ...Object.keys(families).map((name) => [
      name,
      family(families[name], {}),
      `parts.family(families.${name}, ${quirks})`,
    ]),
  ]
    .map(([name, made, code]) => ({ name, code, holds: Object.keys(made), exports: [] }))
    .sort((a, b) => a.holds.length - b.holds.length);
  for (const name of Object.keys(library).filter((key) => key !== 'default')) {
    const isSame = (own) => library[own] === library[name];
    const part = all.find(({ holds }) => holds.some(isSame));
    part.exports.push([name, part.holds.find(isSame)]);
  }
  return all.filter(({ exports }) => exports.length);
}

module.exports = { exactParts };
