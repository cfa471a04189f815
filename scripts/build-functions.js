'use strict';
// The files behind a path such as `async-classic/v2/mapLimit`. layout.js says which of them each consumer gets.
const { dist, write } = require('./dist');
const { exactParts } = require('./exact-parts');
const { typesFolderOf } = require('./layout');

/** `place` is the folder under dist/functions, and `folder` that of the entry. */
function buildFunctions(place, folder, names) {
  const from = `${'../'.repeat(place.split('/').length)}${folder}`;
  for (const name of names) {
    const file = `functions/${place}${name}`;
    write(`${file}.js`, `module.exports = require('${from}library.js').${name};`);
    if (typesFolderOf(place) === place)
      write(`${file}.d.ts`, `import { ${name} as fn } from '${from}index.js';\nexport = fn;`);
    if (!place.startsWith('exact/'))
      write(`${file}.mjs`, `export { ${name} as default } from '#${place.slice(0, -1)}';`);
    if (!folder) write(`${file}.cjs`, `module.exports = require('./${name}.mjs').default;`);
  }
}

function buildExactParts() {
  for (const { name: part, code, exports } of exactParts(require(dist('exact/v3/index.js')), '{}')) {
    write(
      `esm/exact/${part}.js`,
      `import * as parts from '../compat/exact/v3/parts.js';\nimport * as families from '../compat/v2/families.js';\nexport default ${code};`,
    );
    for (const [name, own] of exports)
      write(
        `functions/exact/v3/${name}.cjs`,
        `module.exports = require('../../../esm/exact/${part}.js').default.${own};`,
      );
  }
}

module.exports = { buildFunctions, buildExactParts };
