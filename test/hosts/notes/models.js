'use strict';
const crypto = require('crypto');
const mongoose = require('mongoose');

const user = new mongoose.Schema({ name: String, hash: String });
user.pre('save', function (next) {
  const row = this;
  crypto.pbkdf2(row.name, 'salt', 1, 2, 'sha256', function (err, key) {
    if (err) return next(err);
    row.hash = key.toString('hex');
    next();
  });
});

exports.User = mongoose.model('User', user);
exports.Note = mongoose.model('Note', new mongoose.Schema({ author: String, text: String }));
