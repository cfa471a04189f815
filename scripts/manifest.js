'use strict';
// Writes the fields of package.json that follow from the layout: `exports`, `imports` and `typesVersions`.
const fs = require('node:fs');
const { MAJORS, manifestFor } = require('./layout');

const file = require.resolve('../package.json');
fs.writeFileSync(file, `${JSON.stringify({ ...require(file), ...manifestFor(MAJORS[0]) }, null, 2)}\n`);
