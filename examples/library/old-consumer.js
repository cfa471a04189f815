/* global shelf */
// ES5, after a script tag for a Promise polyfill and one for dist/shelf.js.
var books = new shelf.Shelf();
books.add('Old Code', function (error, slug) {
  console.log(error || slug + ' ' + books.size());
  shelf.slugOf('', function (failure) {
    console.log(failure.message);
  });
});
