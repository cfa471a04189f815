'use strict';
// Functions in the shapes that programs write. Each loads one row: `row 1` for the id 1, and an error for -1.
const { transformSync } = require('esbuild');
const fc = require('fast-check');
const ts = require('typescript');

/** The choices for each part of a shape. The first is the usual one. */
const CHOICES = {
  cb: ['callback', 'cb', 'done', 'next', 'fn', 'reply'],
  hook: ['onProgress', 'notify', 'log', 'callback'],
  data: ['cursor', 'next', 'done', 'options'],
  initial: ['{}', '20', 'false', "'utf8'", '[]'],
  absent: ['', ' = noop', ' = null', ' = () => {}'],
  isFunction: ["typeof options === 'function'", 'isFunction(options)', 'options instanceof Function'],
  guard: ['if (@) @', '@ && @', '@?.', "if (typeof @ === 'function') @"],
  async: ['', 'async '],
};
const one = fc.constantFrom;
const names = fc.record(
  Object.fromEntries(Object.entries(CHOICES).map(([part, all]) => [part, one(...all)])),
);
const guarded = (guard, name) => guard.replaceAll('@', name);

/** `unmixed` throws if it is given a function, which is how a callback in the place of data shows. */
const SHAPES = {
  callback: ({ cb }) => `function f(id, ${cb}) { read(id, ${cb}); }`,
  'callback, returning': ({ cb }) => `function f(id, ${cb}) { return read(id, ${cb}); }`,
  'callback, called': ({ cb, async }) =>
    `${async}function f(id, ${cb}) { read(id, (error, row) => { if (error) return ${cb}(error); ${cb}(null, row); }); }`,
  'optional callback': ({ cb, absent, guard }) =>
    `function f(id, ${cb}${absent}) { read(id, (error, row) => { if (error) { ${guarded(guard, cb)}(error); } else { ${guarded(guard, cb)}(null, row); } }); }`,
  shifted: ({ cb, initial, absent, isFunction }) =>
    `function f(id, options = ${initial}, ${cb}${absent}) { if (${isFunction}) ${cb} = options; read(id, ${cb}); }`,
  'shifted, returning': ({ cb, initial, absent, isFunction }) =>
    `function f(id, options = ${initial}, ${cb}${absent}) { if (${isFunction}) { ${cb} = options; options = {}; } return read(id, ${cb}); }`,
  'shifted by another': ({ cb, initial, absent }) =>
    `function f(id, options = ${initial}, ${cb}${absent}) { return shifting(id, options, ${cb}); }`,
  'shifted by rest': ({ initial }) =>
    `function f(id, options = ${initial}, ...rest) { return read(id, rest.pop() || options); }`,
  'by arguments': () => `function f(id) { read(id, arguments[arguments.length - 1]); }`,
  'callback, after a promise': ({ cb }) =>
    `function f(id, ${cb}) { return Promise.resolve().then(() => { read(id, ${cb}); return { cancel: noop }; }); }`,
  'callback, in an object': ({ cb }) =>
    `function f(id, ${cb}) { const job = { id, end: ${cb} }; read(job.id, job.end); }`,
  'callback or options': ({ cb }) => `function f(id, options, ${cb}) { read(id, ${cb} || options); }`,
  'swapped by destructuring': ({ cb, guard }) =>
    `function f(id, options, ${cb}) { if (typeof options === 'function') [options, ${cb}] = [{}, options]; read(id, (error, row) => { ${guarded(guard, cb)}(error, row); }); }`,
  'async, handing on': ({ cb, absent }) =>
    `async function f(id, ${cb}${absent}) { await null; read(id, ${cb}); }`,
  'async, storing': ({ cb }) =>
    `async function f(id, ${cb}) { const waiting = []; waiting.push(${cb}); read(id, (error, row) => waiting[0](error, row)); }`,
  'async, guarded': ({ cb, guard }) =>
    `async function f(id, ${cb}) { read(id, (error, row) => { ${guarded(guard, cb)}(error, row); }); }`,
  promise: ({ async }) => `${async}function f(id) { return load(id); }`,
  'promise, data default': ({ async, initial }) =>
    `${async}function f(id, size = ${initial}) { return load(id, unmixed(size)); }`,
  'promise, paging': ({ async, data }) =>
    `${async}function f(id, size = 20, ${data} = null) { return load(id, unmixed(size), ${data}); }`,
  'promise, two defaults': ({ async, initial }) =>
    `${async}function f(id, size = ${initial}, cursor = null) { return Promise.resolve(load(id, unmixed(size), cursor)); }`,
  'thenable of a promise': ({ initial }) =>
    `function f(id, options = ${initial}) { return { then(resolve) { resolve(load(id)); } }; }`,
  'promise, hook': ({ hook, absent, guard }) =>
    `async function f(id, ${hook}${absent}) { ${guarded(guard, hook)}(0.5); return load(id); }`,
  'promise, data named like a callback': ({ async, data }) =>
    `${async}function f(id, ${data}) { return load(id, unmixed(${data})); }`,
  'promise, data in an awaited call': ({ cb }) =>
    `async function f(id, ${cb}) { const row = await load(id, ${cb}); await unmixed(id, { id, ${cb} }); return row; }`,
  'promise, callback left over': ({ cb }) => `async function f(id, ${cb}) { return load(id); }`,
  'both styles': ({ cb, async }) =>
    `${async}function f(id, ${cb}) { const promise = load(id); if (${cb}) promise.then((row) => ${cb}(null, row), ${cb}); return promise; }`,
  'both styles, option skipped': ({ cb, guard }) =>
    `async function f(id, options, ${cb}) { const row = await load(id); ${guarded(guard, cb)}(null, row); return row; }`,
  'one style or the other': ({ cb }) =>
    `function f(id, ${cb}) { if (!${cb}) return load(id); read(id, ${cb}); }`,
};

const BUILDS = {
  'as written': (code) => code,
  bound: (code) => `${code}; f = f.bind(null);`,
  'by TypeScript': (code) => ts.transpile(code, { target: 'ES2016' }),
  'to ES5': (code) => ts.transpile(code, { target: 'ES5', ignoreDeprecations: '6.0' }),
  'by esbuild': (code) => transformSync(code, { target: 'es2016' }).code,
  minified: (code) => transformSync(code, { minify: true }).code,
};

const shapes = fc
  .record({ shape: one(...Object.keys(SHAPES)), build: one(...Object.keys(BUILDS)), names })
  .map(({ shape, build, names }) => ({ shape, build, code: BUILDS[build](SHAPES[shape](names)) }));

/** Each shape with its usual parts, and with one part changed at a time. */
const variants = Object.entries(SHAPES).flatMap(([shape, write]) => {
  const usual = Object.fromEntries(Object.entries(CHOICES).map(([part, [first]]) => [part, first]));
  const changed = Object.entries(CHOICES).flatMap(([part, [, ...others]]) =>
    others.map((choice) => [`${shape}; ${part}: ${choice.trim()}`, write({ ...usual, [part]: choice })]),
  );
  return [[shape, write(usual)], ...changed.filter(([, code]) => code !== write(usual))];
});

const read = (id, callback) =>
  void setImmediate(() => (id < 0 ? callback(new Error('no row')) : callback(null, `row ${id}`)));
const scope = {
  read,
  load: (id) =>
    new Promise((resolve, reject) => read(id, (error, row) => (error ? reject(error) : resolve(row)))),
  shifting: (id, options, callback) => read(id, typeof options === 'function' ? options : callback),
  unmixed(value) {
    if (typeof value === 'function') throw new Error('a function in the place of data');
  },
  isFunction: (value) => typeof value === 'function',
  noop() {},
};

const functionOf = (code) =>
  new Function(...Object.keys(scope), `${code}; return f;`)(...Object.values(scope));

module.exports = { BUILDS, shapes, variants, functionOf };
