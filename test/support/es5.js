'use strict';
// Runs scripts on engines that have no event loop of their own.
const fs = require('node:fs');
const { engine } = require('../../scripts/engines');

const TIMERS = `var self = this, timers = [], timersMade = 0, virtualNow = 0, console = { log: print, error: print, dir: print };
function setTimeout(run, ms) { timers.push({ id: ++timersMade, due: virtualNow + (ms || 0), run: run, args: [].slice.call(arguments, 2) }); return timersMade; }
function clearTimeout(id) { timers = timers.filter(function (timer) { return timer.id !== id; }); }
Date.now = function () { return virtualNow; };
if (this.performance) performance.now = Date.now;`;
const LOOP = `while (timers.length) (function (timer) { virtualNow = timer.due; timer.run.apply(null, timer.args); })(
  timers.sort(function (a, b) { return a.due - b.due || a.id - b.id; }).shift());`;
/** PhantomJS has timers, and must be told when they have all rung. */
const PHANTOM_END = 'function finish() { setTimeout(function () { phantom.exit(); }); }';

const ENGINES = {
  Duktape: { command: 'duk', before: `${TIMERS} function finish() {}`, after: LOOP },
  MuJS: { command: 'mujs', before: `${TIMERS} function finish() {}`, after: LOOP },
  PhantomJS: {
    command: engine('phantomjs'),
    before: `var module, define; ${PHANTOM_END} phantom.onError = function (e) { console.log(e); finish(); };`,
    after: '',
  },
};

const PROMISE = fs.readFileSync(require.resolve('es6-promise/dist/es6-promise.auto.js'), 'utf8');

/** Gives the lines that the scripts print. The last one calls `finish()` when it is done. */
function runOn(name, project, ...scripts) {
  const { command, before, after } = ENGINES[name];
  project.write({ 'page.js': [before, ...scripts, after].join('\n;') });
  return project.run(command, ['page.js'], { OPENSSL_CONF: '/dev/null' }).split('\n');
}

module.exports = { ENGINES, PROMISE, runOn };
