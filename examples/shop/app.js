'use strict';
const async = require('async');
const orders = require('./lib/orders');

function printBill(customer, callback) {
  orders.total(customer, (error, total) => {
    if (error) return callback(error);
    console.log(`${customer}: ${total}`);
    callback();
  });
}

async.eachSeries(['ada', 'bo', 'cy'], printBill, (error) => {
  if (error) console.log(`failed: ${error.message}`);
});
