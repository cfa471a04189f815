'use strict';
// The packed package, installed once outside the checkout.
const { createRequire } = require('node:module');
const { withPackage } = require('../test/support/project');

const project = withPackage();
const load = createRequire(project.path('app.js'));

module.exports = {
  project,
  load,
  majors: {
    3: load('async-classic'),
    2: load('async-classic/v2'),
    1: load('async-classic/v1'),
    0: load('async-classic/v0'),
  },
};
