'use strict';
const fs = require('node:fs');
const path = require('node:path');

exports.find = function (table, key, callback) {
  fs.readFile(path.join(__dirname, '../data', `${table}.json`), 'utf8', (error, text) => {
    if (error) return callback(error);
    const value = JSON.parse(text)[key];
    if (value === undefined) return callback(new Error(`no ${key} in ${table}`));
    callback(null, value);
  });
};
