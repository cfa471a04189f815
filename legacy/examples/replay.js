'use strict';
// Runs one example on one library, with a fake clock and a captured console, and records all that it does.
const { format, inspect } = require('node:util');
const sinon = require('sinon');
const { turns } = require('../../test/support');
const { makeFiles } = require('./files');
const { makeScope } = require('./scope');

const AsyncFunction = (async () => {}).constructor;
const NO_END = Symbol('the final callback is never called');
const failed = (error) => ({ failed: error });
const brief = (value) => (value instanceof Error ? (value.code ?? value.name) : value);
const shown = (values) =>
  inspect(values.map(brief), { depth: 1 })
    .replace(/\n +at .*/g, '')
    .replace(/\[\w*Function.*?\]/g, 'fn');

/** Makes a program of what is written for a reader: REPL sessions, `...` for a body, and functions that nobody calls. */
function runnable(code, edits = []) {
  const edited = edits.reduce((text, [from, to]) => {
    if (!from.test(text)) throw new Error(`the edit ${from} does not apply`);
    return text.replace(from, to);
  }, code);
  return edited
    .replace(/^node> (.*)(\n(?!node>).+)*/gm, '$1')
    .replace(/\{ \.\.\. \}/g, '{}')
    .replace(/^async \(\) => \{[^]*?^\}/gm, ';($&)();');
}

/** Gives `library` with each call noted in `trace`, and its outcome in `gives`. */
function recording(library, major, trace, gives) {
  const recorded =
    (name, fn) =>
    (...args) => {
      const calls = args.map(() => []);
      const watched = args.map((arg, index) =>
        typeof arg !== 'function'
          ? arg
          : new Proxy(arg, {
              apply(target, self, given) {
                trace(`${name} calls argument ${index} with ${shown(given)}`);
                calls[index].push(given);
                return Reflect.apply(target, self, given);
              },
            }),
      );
      const at = gives.push(undefined) - 1;
      const returned = fn(...watched);
      trace(`${name} returns`);
      const givesRunner =
        /^(compose|seq|memoize|timeout)$/.test(name) || (name === 'applyEach' && major === 3);
      if (givesRunner) return recorded(`made by ${name}`, returned);
      if (major === 3 && returned instanceof Promise && !/^(log|dir)$/.test(name)) {
        returned.then(
          (value) => (gives[at] = () => value),
          (error) => (gives[at] = () => failed(brief(error))),
        );
      } else if (returned === undefined && typeof args.at(-1) === 'function') {
        const hasError = major > 1 || !/^(filter|detect|some|every)$/.test(name);
        gives[at] = () => {
          if (!calls.at(-1).length) return NO_END;
          const [error, result] = hasError ? calls.at(-1)[0] : [null, ...calls.at(-1)[0]];
          return error ? failed(brief(error)) : result;
        };
      }
      return returned;
    };
  return new Proxy(library, { get: (_, name) => recorded(name, library[name]) });
}

async function replay(library, major, code, { edits, files: more, scope: own, leaves = {} }) {
  const [trace, gives, prints] = [[], [], []];
  // Every run starts in a microtask, for that decides whether the next tick or the next microtask comes first.
  await turns();
  const files = makeFiles(more);
  const sandbox = sinon.createSandbox();
  const clock = sandbox.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const note = (text) => trace.push(`${clock.now} ms: ${text}`);
  const say = (...values) =>
    void note(prints[prints.push(format(...values.map(brief)).replace(/\s+/g, ' ')) - 1]);
  for (const method of ['log', 'error', 'dir']) sandbox.stub(console, method).callsFake(say);
  const scope = { ...makeScope(say), fs: files.fs, ...own, async: recording(library, major, note, gives) };
  try {
    let thrown;
    const program = new AsyncFunction(...Object.keys(scope), `{${runnable(code, edits)}\n}`);
    program(...Object.values(scope)).catch((error) => (thrown = error));
    for (let seen = -1; seen < trace.length || clock.countTimers();) {
      if (seen === trace.length) clock.next();
      seen = trace.length;
      await turns(5);
    }
    if (thrown) throw thrown;
    const left = Object.fromEntries(Object.keys(leaves).map((file) => [file, files.read(file)]));
    return {
      trace,
      prints,
      gives: gives.filter(Boolean).map((outcome) => outcome()),
      takes: clock.now,
      leaves: left,
    };
  } finally {
    sandbox.restore();
    files.remove();
  }
}

module.exports = { replay, failed, NO_END };
