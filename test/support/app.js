'use strict';
const fs = require('node:fs');
const { Project, command } = require('./project');

const MANIFEST = { name: 'app', dependencies: { async: '^2.6.0' } };

/** A project on which the packed command runs `migrate`. */
class App extends Project {
  constructor(files) {
    super({ 'package.json': MANIFEST, ...files });
  }

  migrate(...args) {
    return this.attempt(command(), ['migrate', ...args]);
  }

  report(...args) {
    return JSON.parse(this.migrate('--json', ...args).stdout);
  }

  read(file, encoding = 'utf8') {
    return fs.readFileSync(this.path(file), encoding);
  }
}

module.exports = { App, MANIFEST };
