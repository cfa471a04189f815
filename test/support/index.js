'use strict';
const path = require('node:path');
const { expect } = require('chai');
const sinon = require('sinon');
const { sourceOf } = require('../../scripts/layout');

/**
 * The tests run on the source, or on the build whose folder LIBRARY names. Coverage is taken from a build by tsc,
 * because tsx adds branches of its own to every file.
 */
function load(entry = '') {
  const root = process.env.LIBRARY ?? path.join(__dirname, '../../lib');
  // In dist/, each entry lies at its own name.
  return require(path.resolve(root, path.basename(root) === 'dist' ? entry : sourceOf(entry)));
}

const versions = { main: load().default, v2: load('v2').default, v1: load('v1').default };

/** A built exact entry has a `default` only where its release has. */
const whole = (entry) => load(entry).default ?? load(entry);

/** The entries that add nothing to their releases. */
const exact = Object.fromEntries([3, 2, 1, 0].map((major) => [`v${major}`, whole(`exact/v${major}`)]));

const realSetImmediate = setImmediate;

/** Waits for `count` turns of the event loop, under fake timers too. */
async function turns(count = 1) {
  while (count--) await new Promise((resolve) => realSetImmediate(resolve));
}

/** Calls `fn` with a callback and gives the callback's arguments. A callback that never runs times the test out. */
function viaCallback(fn, ...args) {
  return new Promise((resolve) => fn(...args, (...outcome) => resolve(outcome)));
}

/** Gives what `promise` rejects with, and fails if it resolves. */
function failure(promise) {
  return Promise.resolve(promise).then(
    (value) => expect.fail(`expected a failure, got ${String(value)}`),
    (error) => error,
  );
}

/** Runs `body` and gives the exceptions and rejections that nothing handled meanwhile. */
async function escaping(body) {
  const escaped = { uncaught: [], unhandled: [] };
  const events = { uncaughtException: escaped.uncaught, unhandledRejection: escaped.unhandled };
  const saved = Object.keys(events).map((event) => [event, process.listeners(event)]);
  for (const [event, list] of Object.entries(events))
    process.removeAllListeners(event).on(event, (e) => list.push(e));
  try {
    await body();
    await turns(4);
  } finally {
    for (const [event, listeners] of saved) {
      process.removeAllListeners(event);
      for (const listener of listeners) process.on(event, listener);
    }
  }
  return escaped;
}

function fakeClock() {
  return sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
}

/** An iteratee or worker whose calls the test ends by hand. */
function manual() {
  const calls = [];
  const fn = (item, callback) => void calls.push({ item, callback });
  fn.calls = calls;
  fn.items = () => calls.map((call) => call.item);
  fn.end = (item, ...outcome) => calls.find((call) => call.item === item).callback(...outcome);
  return fn;
}

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** A generator of the numbers below `count`, which says whether it was closed. */
function cursor(count) {
  const source = (function* () {
    try {
      for (let n = 0; n < count; n++) yield source.read++;
    } finally {
      source.closed = true;
    }
  })();
  return Object.assign(source, { closed: false, read: 0 });
}

module.exports = {
  load,
  whole,
  versions,
  exact,
  async: versions.main,
  expect,
  sinon,
  turns,
  viaCallback,
  failure,
  escaping,
  fakeClock,
  manual,
  upTo,
  cursor,
};
