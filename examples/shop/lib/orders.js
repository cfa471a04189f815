'use strict';
const async = require('async');
const store = require('./store');

function priceOf(item, callback) {
  store.find('prices', item, callback);
}

exports.total = function (customer, callback) {
  async.waterfall(
    [
      (next) => store.find('carts', customer, next),
      (items, next) => async.mapLimit(items, 4, priceOf, next),
      (prices, next) => {
        const total = prices.reduce((sum, price) => sum + price, 0);
        next(null, total);
      },
    ],
    callback,
  );
};
