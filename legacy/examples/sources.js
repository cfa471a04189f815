'use strict';
// Reads the examples out of the installed releases of async.
const fs = require('node:fs');
const path = require('node:path');

const read = (release, file) =>
  fs.readFileSync(path.join(path.dirname(require.resolve(`${release}/package.json`)), file), 'utf8');

/** Gives each example an id: its title, and a number from the second of a title on. */
function numbered(examples) {
  const counts = new Map();
  return examples.map(({ title, ...example }) => {
    counts.set(title, (counts.get(title) ?? 0) + 1);
    return { id: counts.get(title) > 1 ? `${title} ${counts.get(title)}` : title, ...example };
  });
}

/** Every fenced block that is marked as JavaScript or not marked at all, under the heading before it. */
function fromReadme(release) {
  const examples = [];
  let title;
  for (const [, heading, language, code] of read(release, 'README.md').matchAll(
    /^#+ *([^(\n]+)|^ *```(\w*)\n([^]*?)^ *```/gm,
  )) {
    if (heading) title = heading.trim();
    else if (/^(js|javascript|)$/.test(language)) examples.push({ title, code });
  }
  return numbered(examples);
}

/** Every `@example` of the bundle. Those without a `@name` belong to the parts of lodash that async 2 bundles. */
function fromComments(release) {
  const examples = [];
  for (const [comment] of read(release, 'dist/async.js').matchAll(/^ *\/\*\*\n[^]*?^ *\*\//gm)) {
    const text = comment.replace(/^ *\*\/$|^ *\* ?/gm, '');
    const title = /^@name (\w+)/m.exec(text)?.[1] ?? /^@typedef \{\w+\} (\w+)/m.exec(text)?.[1] ?? 'lodash';
    for (const part of text.split(/^@example\b/m).slice(1))
      examples.push({ title, code: part.split(/^@\w/m)[0] });
  }
  return numbered(examples);
}

module.exports = { fromReadme, fromComments };
