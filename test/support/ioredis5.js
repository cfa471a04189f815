'use strict';
// A preload that serves ioredis 5 in place of 6: to the tests, to BullMQ, and to the programs that the tests start.
const Module = require('node:module');
const path = require('node:path');

const FOLDER = path.dirname(require.resolve('ioredis5/package.json'));
const resolveFilename = Module._resolveFilename;
Module._resolveFilename = function (request, ...rest) {
  const served = request.replace(/^ioredis(?=\/|$)/, () => FOLDER);
  return resolveFilename.call(this, served, ...rest);
};
