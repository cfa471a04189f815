'use strict';
// Writes docs/api/ from the doc comments.
const fs = require('node:fs');
const path = require('node:path');
const { readExports } = require('./read-exports');

const OLDER =
  'The forms that differ from async 3 are listed in [Migrating](../migrating.md#forms-that-differ).';

/** Without a comment of its own, a function of an older major has that of the next major, less what it says of options. */
function fromLaterMajor({ name }, pages, page) {
  const { text, example } = pages[page.next].find((later) => later.name === name) ?? {};
  return { text: text?.replace(/ [^.]*\b[Oo]ptions\b[^.]*\./g, ''), example };
}

/** Without a comment of its own, a Series or Limit form of fp has the first example of its family. */
function fromFamily({ name }, pages) {
  const [, family, form] = /^(\w+?)(Series|Limit)$/.exec(name);
  const [example] = pages.fp.find((other) => other.name === family).example.split('\n');
  return {
    text: `\`${family}\`, ${form === 'Series' ? 'one item after another' : 'at most `limit` items at a time'}.`,
    example: example.replace(`fp.${family}(`, `fp.${name}(${form === 'Limit' ? '2, ' : ''}`),
  };
}

const PAGES = {
  main: {
    folder: '',
    scope: 'async',
    intro:
      'A call without its `callback` returns a promise. An iteratee, task, test or worker [takes a callback or returns a promise](../callbacks-and-promises.md).',
  },
  v2: { folder: 'v2', scope: 'async', intro: OLDER, inherit: fromLaterMajor, next: 'main' },
  v1: { folder: 'v1', scope: 'async', intro: OLDER, inherit: fromLaterMajor, next: 'v2' },
  v0: { folder: 'v0', scope: 'async', intro: OLDER, inherit: fromLaterMajor, next: 'v1' },
  fp: {
    folder: 'fp',
    scope: 'fp',
    intro: 'The guide is [Pipelines and sequences](../pipelines.md).',
    inherit: fromFamily,
  },
  sequence: {
    folder: 'sequence',
    scope: '{ sequence }',
    intro: 'The guide is [Pipelines and sequences](../pipelines.md).',
  },
  durable: {
    folder: 'durable',
    scope: '{ currentTask, durableQueue, schedule }',
    intro: 'The guide is [The durable queue](../durable.md).',
  },
};

const plain = (text) => text.replace(/\{@link (\w+)\s*\}/g, '`$1`');

function drawFunction({ name, text, aliases, forms, example }) {
  if (!text || !example) throw new Error(`${name} needs a doc comment with an @example`);
  const also = aliases.length ? ` Also named ${aliases.map((alias) => `\`${alias}\``).join(', ')}.` : '';
  return [
    `### ${name}`,
    forms.map((form) => `\`${name}(${form})\``).join(' or '),
    plain(text) + also,
    `\`\`\`js\n${example}\n\`\`\``,
  ];
}

function drawTypes(types) {
  const described = types.filter(({ members }) => members.some((member) => member.text));
  const others = types.filter((type) => !described.includes(type)).map(({ name }) => `\`${name}\``);
  const table = (members) =>
    [
      '| member | |',
      '| --- | --- |',
      ...members.map(({ name, text }) => `| \`${name}\` | ${plain(text)} |`),
    ].join('\n');
  return [
    '## Types',
    others.length && `Besides any below: ${others.join(', ')}.`,
    ...described.flatMap(({ name, text, members }) => [`### ${name}`, text, table(members)]),
  ];
}

/** Gives the text of each page by its path. */
function reference() {
  const pages = {};
  return Object.fromEntries(
    Object.entries(PAGES).map(([key, page]) => {
      const all = (pages[key] = readExports(page.folder));
      const functions = all.filter((entry) => entry.forms);
      for (const entry of functions)
        if (!entry.example) Object.assign(entry, page.inherit?.(entry, pages, page));
      const specifier = path.posix.join('async-classic', page.folder);
      const parts = [
        '<!-- Made from the doc comments by `npm run docs`. -->',
        `# ${specifier}`,
        `The examples assume \`const ${page.scope} = require('${specifier}')\`. ${page.intro}`,
        '## Functions',
        ...functions.flatMap(drawFunction),
        ...drawTypes(all.filter((entry) => !entry.forms)),
      ];
      return [`docs/api/${key}.md`, `${parts.filter(Boolean).join('\n\n')}\n`];
    }),
  );
}

if (require.main === module) {
  for (const [file, text] of Object.entries(reference()))
    fs.writeFileSync(path.join(__dirname, '..', file), text);
}

module.exports = { reference };
