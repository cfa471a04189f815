'use strict';
const assert = require('node:assert');
const orders = require('./lib/orders');

process.exitCode = 1;
orders.total('ada', (error, total) => {
  if (error) throw error;
  assert.strictEqual(total, 550);
  process.exitCode = 0;
});
