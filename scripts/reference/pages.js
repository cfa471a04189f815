'use strict';
// Writes docs/api/.
const fs = require('node:fs');
const path = require('node:path');
const { table } = require('../markdown-table');
const { describeEntries, resultLabel } = require('./entries');

const OLDER =
  'The forms that differ from async 3 are listed in [Migrating](../migrating.md#forms-that-differ).';
const PIPELINES = 'The guide is [Pipelines and sequences](../pipelines.md).';
const INTROS = {
  main: 'Wherever a function of yours is called with a `callback`, it may instead be an `async` function, which [receives no callback](../callbacks-and-promises.md). The first error ends a call: it goes to the final callback, or rejects the promise.',
  fp: PIPELINES,
  sequence: PIPELINES,
  durable: 'The guide is [The durable queue](../durable.md).',
};

const coded = (name) => `\`${name}\``;
const linkTo = (name, page = '') => `[${coded(name)}](${page}#${name.toLowerCase()})`;

function drawFunction(fn, pasteable) {
  const { name, text, aliases, forms, parameters, result, examples } = fn;
  const [first, ...withErrors] = examples.map((example) => `\`\`\`js\n${pasteable(example)}\n\`\`\``);
  return [
    `### ${name}`,
    forms.map((form) => coded(`${name}(${form})`)).join(' or '),
    text + (aliases.length ? ` Also named ${aliases.map(coded).join(', ')}.` : ''),
    parameters.length &&
      table(
        ['parameter', 'description'],
        parameters.map(([each, about]) => [coded(each), about]),
      ),
    `**${resultLabel(fn)}:** ${result}`,
    first,
    ...withErrors.flatMap((block) => ['With an error:', block]),
  ];
}

function drawType({ name, text, members }) {
  const blank = members.find((member) => !member.text);
  if (blank) throw new Error(`${name}.${blank.name} needs a doc comment`);
  return [
    `### ${name}`,
    text,
    table(
      ['member', 'description'],
      members.map((member) => [coded(member.name), member.text]),
    ),
  ];
}

function drawPage(key, entries) {
  const { specifier, functions, types, pasteable } = entries[key];
  const homeOf = (name, at) =>
    entries[at].functions.find((fn) => fn.name === name).isInherited ? homeOf(name, entries[at].next) : at;
  const [inherited, own] = [true, false].map((wanted) => functions.filter((fn) => fn.isInherited === wanted));
  const described = types.filter(({ members }) => members.some((member) => member.text));
  const others = types.filter((type) => !described.includes(type));
  const drawInherited = ({ name, aliases }) =>
    linkTo(name, `${homeOf(name, key)}.md`) +
    (aliases.length ? ` (also ${aliases.map(coded).join(', ')})` : '');
  const parts = [
    '<!-- Made from the doc comments by `npm run docs`. -->',
    `# ${specifier}`,
    `${INTROS[key] ?? OLDER} Save an example as a \`.mjs\` file to run it.`,
    own.length > 5 && own.map(({ name }) => linkTo(name)).join(', '),
    inherited.length && '## Functions as in a later major',
    inherited.length && 'These take only the collections of this major, and only a number as a limit.',
    inherited.map(drawInherited).join(', '),
    '## Functions',
    ...own.flatMap((fn) => drawFunction(fn, pasteable)),
    '## Types',
    ...described.flatMap(drawType),
    others.length && `### Other types\n\n${others.map(({ name }) => coded(name)).join(', ')}`,
  ];
  const link = (_tag, name) => {
    if (described.some((type) => type.name === name)) return linkTo(name);
    return entries.main.types.some((type) => type.name === name) ? linkTo(name, 'main.md') : coded(name);
  };
  return `${parts
    .filter(Boolean)
    .join('\n\n')
    .replace(/\{@link (\w+)\}/g, link)}\n`;
}

/** Returns the text of each page by its path. */
function reference(entries = describeEntries()) {
  return Object.fromEntries(
    Object.keys(entries).map((key) => [`docs/api/${key}.md`, drawPage(key, entries)]),
  );
}

if (require.main === module) {
  for (const [file, text] of Object.entries(reference()))
    fs.writeFileSync(path.join(__dirname, '../..', file), text);
}

module.exports = { reference };
