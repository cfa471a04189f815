'use strict';
// A preload that serves ioredis 5 in place of 6, to BullMQ too.
const Module = require('node:module');

const resolveFilename = Module._resolveFilename;
Module._resolveFilename = function (request, ...rest) {
  return resolveFilename.call(this, request.replace(/^ioredis(?=\/|$)/, 'ioredis5'), ...rest);
};
