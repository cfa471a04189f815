'use strict';
const Datastore = require('nedb');

const filename = `cats-${process.pid}.db`;
const cats = new Datastore({ filename, autoload: true });
cats.insert([
  { name: 'Ada', age: 3 },
  { name: 'Bo', age: 9 },
  { name: 'Cy', age: 1 },
]);
cats.update({ age: { $lt: 5 } }, { $inc: { age: 1 } }, { multi: true });
cats.remove({ name: 'Bo' }, {}, () => {
  new Datastore({ filename, autoload: true })
    .find({})
    .sort({ age: 1 })
    .exec((error, found) => {
      console.log(error, found.map(({ name, age }) => name + age).join());
    });
});
