'use strict';
const path = require('node:path');
const { expect } = require('chai');
const { root } = require('../../support/project');
const { debug } = require('./program');

const UNFINISHED = 'async-classic: the process ended with calls unfinished';

function unfinished(...args) {
  const { lines, status } = debug(...args);
  expect([lines[0], status]).to.eql([UNFINISHED, 0]);
  return lines.slice(1).map((line) => line.slice(2));
}

describe('debug, at the end of the process', () => {
  const MANY = 'for (const n of [1, 2, 3]) async.each([n], lost, () => {});';

  it('draws the calls of one site once, with their count', () => {
    expect(unfinished(MANY)).to.eql([
      'each at app.js:1 (3 calls)',
      '  item 0 (1) in forgetful() has not called back',
    ]);
  });

  it('tells process.exit() from a hang', () => {
    expect(debug(`${MANY} process.exit();`).lines).to.eql([
      'async-classic: process.exit() cut 3 calls short, which need not be a hang',
      '  each at app.js:1 (3 calls)',
    ]);
  });

  it('names the function, the line, the item and its iteratee, in each major', () => {
    expect(
      unfinished(`
      async.mapLimit(['a', 'b'], 2, function load(name, done) { if (name === 'a') done(); }, () => {});
      v2.forEach({ x: 1, y: 2 }, (n, done) => n === 1 && done());
      v1.series([(done) => done(), lost]);
      async.waterfall([async () => 1, function stuck() { return new Promise(() => {}); }]);`),
    ).to.eql([
      'mapLimit at app.js:2',
      "  item 1 ('b') in load() has not called back",
      'each (v2) at app.js:3',
      "  item 'y' (2) has not called back",
      'series (v1) at app.js:4',
      '  task 1 in forgetful() has not called back',
      'waterfall at app.js:5',
      '  step 1 in stuck() has not called back',
    ]);
  });

  it('finds the hang of a call with neither a callback nor a promise', () => {
    expect(
      unfinished(`const exact = require('async-classic/exact/v1'), later = (done) => setImmediate(done);
      exact.waterfall([later, lost]);
      exact.auto({ first: later, second: ['first', lost], third: ['second', later] });
      exact.auto({ first: (done) => done('failed'), second: ['first', later] });
      for (let n = 0; n < 200; n++) exact.waterfall([(done) => done(), later]);`),
    ).to.have.members([
      'waterfall (v1) at app.js:2',
      '  step 1 in forgetful() has not called back',
      'auto (v1) at app.js:3',
      "  task 'second' in forgetful() has not called back",
      "  blocked: 'third' (needs 'second')",
    ]);
  });

  it('watches named imports of an ES module', () => {
    expect(unfinished('\nasync.parallel({ lost });', {}, { file: 'app.mjs' })).to.eql([
      'parallel at app.mjs:2',
      "  task 'lost' in forgetful() has not called back",
    ]);
  });

  it('reports what is blocked in auto, and the counts of a queue', () => {
    expect(
      unfinished(`
      async.auto({ user: lost, config: async () => 1, page: ['user', 'config', lost], sent: ['page', lost] });
      async.queue(lost, 2).push([1, 2, 3], () => {});
      const paused = v1.queue(lost); paused.pause(); paused.push(1);`),
    ).to.eql([
      'auto at app.js:2',
      "  task 'user' in forgetful() has not called back",
      "  blocked: 'page' (needs 'user'), 'sent' (needs 'page')",
      'queue at app.js:3',
      '  task (1) in forgetful() has not called back',
      '  task (2) in forgetful() has not called back',
      '  2 running, 1 waiting',
      'queue (v1) at app.js:4',
      '  0 running, 1 waiting, paused',
    ]);
  });

  it('draws nested flows as a tree, across timers, majors and await', () => {
    expect(
      unfinished(`
      async.series({ sync: async () => { await null;
        await v2.eachSeries([7], (n, done) => setImmediate(() =>
          v1.parallel([(next) => next()], () =>
            async.retry(2, lost, done)))); } });`),
    ).to.eql([
      'series at app.js:2',
      "  task 'sync' in sync() waits for",
      '    eachSeries (v2) at app.js:3',
      '      item 0 (7) waits for',
      '        retry at app.js:5',
      '          attempt 1 in forgetful() has not called back',
    ]);
  });

  it('finds a lost callback in every function that takes a task', () => {
    const calls = [
      ...[
        'each',
        'eachOfSeries',
        'map',
        'mapValues',
        'filter',
        'reject',
        'detect',
        'some',
        'every',
        'concat',
        'groupBy',
        'sortBy',
        'transform',
      ].map((name) => `${name}([1], lost)`),
      ...['race', 'tryEach', 'parallel'].map((name) => `${name}([lost])`),
      ...['forever', 'retry', 'settle', 'timed'].map((name) => `${name}(function forgetful(done) {})`),
      ...['memoize', 'reflect', 'retryable', 'ensureAsync', 'once', 'dedupe', 'negate', 'seq', 'compose'].map(
        (name) => `${name}(lost)(() => {})`,
      ),
      'limit(lost, 1)()',
      'reduceRight([1], 0, lost)',
      'times(1, lost)',
      'whilst(async () => true, lost)',
      'doUntil(lost, lost)',
      'autoInject({ a: function forgetful(callback) {} })',
      'applyEach([lost], 1)()',
      'cargo(lost).push(1)',
      'priorityQueue(lost).push(1, 1)',
      'mapStream([1], 1, lost)[Symbol.asyncIterator]().next()',
    ];
    for (let from = 0; from < calls.length; from += 20) {
      const some = calls.slice(from, from + 20);
      const text = unfinished(some.map((call) => `async.${call};`).join('\n')).join('\n');
      some.forEach((call, index) =>
        expect(text).to.match(
          new RegExp(`${/\w+/.exec(call)} at app.js:${index + 1}\n.* in forgetful\\(\\) has not`),
        ),
      );
    }
  });

  it('is silent about flows that ended, failed early or were cancelled', () => {
    const { stdout, stderr } = debug(`
      async.series([(outer) => async.waterfall([(next) => next(false), lost], outer)], lost);
      async.parallel([lost, (done) => done(new Error())], () => {});
      async.race([lost, async () => 1]);
      async.eachLimit([1], { signal: AbortSignal.abort() }, lost, () => {});
      async.timeout(lost, 1)(() => {});
      async.withTimeout(lost, 1, { fallback: 0 });
      const killed = async.queue(lost); killed.push(1); killed.kill();
      let n = 0;
      async.whilst(() => n++ < 2, (done) => done());
      v1.whilst(() => n++ < 5, (done) => done());
      v2.map([1], async (n) => n).then(console.log);`);
    expect([stdout, stderr]).to.eql(['[ 1 ]', '']);
  });

  it('shortens values and lists, and escapes control characters', () => {
    const lines =
      unfinished(`async.each({ '\\u001b[2J\\u202e': 'x'.repeat(999), ...Array(20).fill(0) }, lost);
      async.each(['\\u001b[2J\\u202e\\n' + 'x'.repeat(999)], Object.defineProperty(() => {}, 'name', { value: '\\u0007' }));`);
    expect(lines).to.include('  and 16 more tasks');
    expect(lines.join(''))
      .to.include('\\u202e')
      .and.include('in \\u0007()')
      .and.not.match(/[\p{Cc}\u202e]/u);
    expect(lines.at(-1).length).to.be.below(130);
  });
});

describe('debug, while the process runs', () => {
  it('reports a task once when it is out for longer than the threshold', () => {
    const { lines, stdout } = debug(
      `
      async.each([1], function slow(n, done) { global.release = done; }, () => console.log('ended'));
      global.tick(99); console.error('before'); global.tick(500); release();`,
      { ASYNC_CLASSIC_HANG_MS: '100' },
      { flags: ['-r', path.join(__dirname, 'fake-clock.js')] },
    );
    expect([stdout, ...lines]).to.eql([
      'ended',
      'before',
      'async-classic: a task has been out for over 100 ms',
      '  each at app.js:2',
      '    item 0 (1) in slow() has not called back',
    ]);
  });

  it('keeps only the first reported calls of a line that always loses its callback', () => {
    const { lines } = debug(
      'for (let n = 0; n < 500; n++) async.series([lost]); global.tick(200);',
      { ASYNC_CLASSIC_HANG_MS: '100' },
      { flags: ['-r', path.join(__dirname, 'fake-clock.js')] },
    );
    expect([lines[1], lines[lines.indexOf(UNFINISHED) + 1]]).to.eql(
      [500, 20].map((count) => `  series at app.js:1 (${count} calls)`),
    );
  });

  it('refuses a threshold that is no number', () => {
    expect(debug('', { ASYNC_CLASSIC_HANG_MS: 'soon' }).stderr).to.include('ASYNC_CLASSIC_HANG_MS must be');
  });

  it('shows where the first of two callbacks came from', () => {
    const { stderr, status } = debug(`async.each([1], function twice(n, done) {
      done();
      done();
    }, () => {});`);
    expect(status).to.equal(1);
    expect(stderr).to.match(
      /already called[^]*app.js:3:[^]*The first call came from:\n +at twice \(.*app.js:2:/,
    );
  });

  it('leaves an unhandled rejection unhandled', () => {
    const { status, stderr } = debug("async.map([1], async () => { throw new Error('unheard'); });");
    expect([status, stderr.includes('Error: unheard')]).to.eql([1, true]);
  });

  it('keeps nothing of the calls that have ended', () => {
    const { stdout, stderr } = debug(
      `const watched = [];
      const job = () => { const item = {}; if (watched.length < 50) watched.push(new WeakRef(item)); return item; };
      const queue = async.queue(async () => {});
      (function round(left) {
        if (!left) return setImmediate(() => (gc(), console.log(watched.filter((ref) => ref.deref()).length)));
        async.each([job()], async () => queue.push(job()));
        async.waterfall([async.constant(job()), (item, next) => setImmediate(round, left - 1) && next()], () => {});
      })(2000);`,
      {},
      { flags: ['--expose-gc'] },
    );
    expect([stdout, stderr]).to.eql(['0', '']);
  });

  it('leaves the traces of all three majors as those of the releases', () => {
    const { project } = debug('');
    const output = project.run(
      process.execPath,
      [
        '-r',
        'async-classic/debug',
        require.resolve('mocha/bin/mocha.js'),
        '--no-config',
        '-r',
        require.resolve('tsx/cjs'),
        '-t',
        '60000',
        '-R',
        'dot',
        '-i',
        '-f',
        'planted',
        `${root}/test/comparison/*.test.js`,
      ],
      { LIBRARY: project.path('node_modules/async-classic/dist'), ASYNC_CLASSIC_HANG_MS: '0', RUNS: '50' },
    );
    expect(output).to.match(/[1-9]\d* passing/);
  });
});
