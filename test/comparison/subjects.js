'use strict';
const { devDependencies } = require('../../package.json');
const { load, whole } = require('../support');

const { RELEASES, majorOf, quirksOf } = require('../../lib/compat/releases');
const RELEASE = Symbol.for('async-classic.release');

/** The source exports the maker of the earlier releases, and a build hides it on the library. */
function made(folder, source, quirks) {
  return (load(folder)[RELEASE] ?? load(source).forRelease)(quirks);
}

const installed = Object.keys(devDependencies).filter((name) =>
  devDependencies[name].startsWith('npm:async@'),
);
const packageOf = (version) => installed.find((name) => require(`${name}/package.json`).version === version);

/** Each release of the table beside what serves it. The last of each entry comes first, and gets the most runs. */
const subjects = RELEASES.toReversed().flatMap((row) =>
  row.versions.toReversed().flatMap((version, age) => {
    const [major, quirks] = [majorOf(row), quirksOf(row)];
    const isPlain = !Object.keys(quirks).length;
    const withPromises = () =>
      isPlain ? whole(major === 3 ? '' : `v${major}`) : made(`v${major}`, `v${major}/default`, quirks);
    const exact = () =>
      isPlain ? whole(`exact/v${major}`) : made(`exact/v${major}`, `exact/v${major}`, quirks);
    const flavours = age || (major === 3 && !isPlain) ? [exact] : [withPromises, exact];
    return flavours.map((flavour) => ({
      title: `${flavour === exact ? 'exact' : 'with promises,'} beside async ${version}`,
      release: require(packageOf(version)),
      library: flavour(),
      major,
      isExact: flavour === exact,
      version,
      isLatestOfMajor: isPlain && !age,
      runs: age || row.quirks ? 100 : 400,
    }));
  }),
);

module.exports = { subjects };
