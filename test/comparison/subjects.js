'use strict';
const { load, whole } = require('../support');

const RELEASE = Symbol.for('async-classic.release');

/** The source exports the maker of the early releases, and a build hides it on the library. */
function early(source, folder, release) {
  return (load(folder)[RELEASE] ?? load(source).forRelease)(release);
}

/** Every entry beside the release that it stands for. `release` names the installed package. */
const subjects = [
  ['async3', 3, '', 'exact/v3'],
  ['async2', 2, 'v2', 'exact/v2'],
  ['async1', 1, 'v1', 'exact/v1'],
  ['async09', 0, 'v0', 'exact/v0'],
  ['async10', 0, '1.0'],
  ['async02', 0, '0.2'],
  ['async01', 0, '0.1'],
].flatMap(([release, major, entry, exactEntry]) => {
  const { version } = require(`${release}/package.json`);
  const libraries = exactEntry
    ? [whole(entry), whole(exactEntry)]
    : [early('v0/default', 'v0', entry), early('exact/v0', 'exact/v0', entry)];
  return libraries.map((library, index) => ({
    title: `${index ? 'exact' : 'with promises,'} beside async ${version}`,
    release: require(release),
    library,
    major,
    isExact: !!index,
    version,
    isLatestOfMajor: !!exactEntry,
  }));
});

module.exports = { subjects };
