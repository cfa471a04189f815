'use strict';
// The whole description of each export. A doc comment in the source says only what is the function's own: the rest
// comes from its family, from the next major, and from the parameters that many functions share.
const { readExports } = require('./read-exports');

const SHARED = {
  items: 'An array, an object, an iterable, an async iterable or a stream.',
  tasks: 'An array, an object or an iterable of functions. Each is called as `(callback)`.',
  limit: 'How many may run at a time, or an object of {@link LimitOptions}.',
  fn: 'A function that takes a callback or returns a promise.',
  callback: 'Called as `(error, result)`. Without it, a promise is returned.',
};
const PLAIN_LIMIT = 'How many may run at a time.';
const older = (items, next) => ({
  next,
  binding: 'async',
  shared: {
    items: `${items}.`,
    tasks: 'An array or an object of functions. Each is called as `(callback)`.',
    limit: PLAIN_LIMIT,
  },
});

/** `binding` is what an example imports, and `setUp` what else it needs. */
const ENTRIES = {
  main: { binding: 'async' },
  v2: older('An array, an object or an iterable', 'main'),
  v1: older('An array or an object', 'v2'),
  v0: older('An array', 'v1'),
  fp: {
    binding: '* as fp',
    shared: {
      items:
        'A collection, or a promise of one. Its items may be promises. Without it, a function that takes it is returned.',
    },
  },
  sequence: { binding: '{ sequence }' },
  durable: {
    binding: '{ currentTask, durableQueue, schedule }',
    setUp: "const connection = 'redis://127.0.0.1:6379';\n",
  },
};

/** The typed forms of a chain name their steps `a`, `b` and so on. */
const isWorthShowing = (form) => !/\b[a-e]\b|\.\.\.(rest|argsAndCallback)/.test(form);

/** A Series or Limit form of fp has the example of its family. */
function variantOf({ name }, family) {
  const isLimited = name.endsWith('Limit');
  const [example] = family.examples[0].split('\n');
  return {
    text: `The same as \`${family.name}\`, but runs ${isLimited ? 'at most `limit` items' : 'one item'} at a time.`,
    examples: [example.replace(`fp.${family.name}(`, `fp.${name}(${isLimited ? '2, ' : ''}`)],
  };
}

function describeFunction(own, key, functions, later) {
  const { shared } = ENTRIES[key];
  const inherited = later?.find(({ name }) => name === own.name);
  const family = functions.find(({ name }) => name === /^(\w+)(Series|Limit)$/.exec(own.name)?.[1]);
  const isInherited = !own.text && !!later && (family?.isInherited ?? true);
  const { text, examples } = own.text ? own : (inherited ?? variantOf(own, family));
  const source = [own, family, inherited].find((each) => each?.result);
  if (!text || !examples.length || !source)
    throw new Error(`${key}: ${own.name} needs a doc comment with @returns and @example`);
  const forms = own.forms.filter(isWorthShowing);
  const described = { ...SHARED, ...shared, ...source.ownParameters };
  const names = [
    ...new Set(forms.toSorted((a, b) => b.length - a.length).flatMap((form) => form.match(/\w+/g) ?? [])),
  ];
  for (const name of names)
    if (!described[name]) throw new Error(`${key}: ${own.name} needs a @param for ${name}`);
  return Object.assign(own, {
    text,
    forms,
    isInherited,
    result: source.result,
    ownParameters: source.ownParameters,
    parameters: names.map((name) => [name, described[name]]),
    examples: examples.slice(0, examples === own.examples ? undefined : 1),
  });
}

/** For each entry point by its key: its specifier, its functions and its types. */
function describeEntries() {
  const entries = {};
  for (const [key, { next, binding, setUp = '' }] of Object.entries(ENTRIES)) {
    const folder = key === 'main' ? '' : key;
    const specifier = `async-classic${folder && '/'}${folder}`;
    const all = readExports(folder);
    const functions = all
      .filter(({ forms }) => forms)
      .map((each) => ({ ...each, ownParameters: each.parameters }));
    // In order of name, a family comes before its variants.
    for (const each of functions) describeFunction(each, key, functions, entries[next]?.functions);
    const pasteable = (example) => `import ${binding} from '${specifier}';\n${setUp}\n${example}`;
    entries[key] = { specifier, next, pasteable, functions, types: all.filter(({ forms }) => !forms) };
  }
  return entries;
}

/** A function with a final callback has a result. Any other returns something. */
const resultLabel = ({ name, parameters }) =>
  !/^(nodeify|awaitify)/.test(name) && parameters.some(([parameter]) => parameter === 'callback')
    ? 'Result'
    : 'Returns';

module.exports = { describeEntries, resultLabel };
