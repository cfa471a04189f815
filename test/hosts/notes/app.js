'use strict';
const async = require('async');
const express = require('express');
const { Note, User } = require('./models');

const app = express();

function profileOf(name, callback) {
  async.parallel(
    {
      user: (next) => User.findOne({ name }, next),
      notes: (next) => Note.find({ author: name }).sort('text').exec(next),
    },
    function (err, found) {
      if (err) return callback(err);
      if (!found.user) return callback(null, null);
      callback(null, { name, hash: found.user.hash, notes: found.notes.map((note) => note.text) });
    },
  );
}

app.post('/users', function (req, res, next) {
  if (!req.query.name) return res.status(422).send('no name');
  const user = new User({ name: req.query.name });
  user.save(function (err) {
    if (err) return next(err);
    Note.create({ author: user.name, text: 'first' }, function (err) {
      if (err) return next(err);
      res.status(201).send(user.name);
    });
  });
});

app.get('/users/:name', function (req, res, next) {
  profileOf(req.params.name, function (err, profile) {
    if (err) return next(err);
    if (!profile) return res.status(404).send('no user');
    res.json(profile);
  });
});

app.delete('/users/:name', function (req, res) {
  Note.countDocuments({ author: req.params.name }, function (err, count) {
    if (err) return res.status(500).end();
    User.deleteOne({ name: req.params.name }, function (err) {
      if (err) return res.status(500).end();
      res.send(count + ' removed');
    });
  });
});

module.exports = app;
