/* global shelf */
// ES5, after a script tag for a Promise polyfill and one for dist/shelf.js.
function isOld(slug) {
  return /^old/.test(slug);
}

var books = new shelf.Shelf();
books.add(['Old Code', 'New Code'], function (error, slugs) {
  console.log(error || slugs + ' ' + books.count(isOld));
  shelf.slugOf('', function (failure) {
    console.log(failure.message);
  });
});
