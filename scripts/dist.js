'use strict';
const fs = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '..');
const dist = (file = '') => path.join(root, 'dist', file);

/** Writes a file under dist/. */
function write(file, text) {
  fs.mkdirSync(path.dirname(dist(file)), { recursive: true });
  fs.writeFileSync(dist(file), `${text}\n`);
}

module.exports = { root, dist, write };
