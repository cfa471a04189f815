'use strict';
const fs = require('node:fs');
const { expect } = require('chai');
const { debug } = require('./program');

function reportOf(source) {
  const { project, status, stderr } = debug(source, { ASYNC_CLASSIC_REPORT: 'report.json' });
  expect(status, stderr).to.equal(0);
  return JSON.parse(fs.readFileSync(project.path('report.json')));
}

describe('the migration report', () => {
  it('lists each site once, by package and file, and ends with counts', () => {
    const { lines } = debug(
      `
for (const n of [1, 2, 3]) async.each([n], (item, done) => done(), () => {});
v2.doWhilst((done) => done(), (result) => !!result, () => {});
(async () => { await v1.map([1], async (n) => n); })();`,
      { ASYNC_CLASSIC_REPORT: '1' },
    );
    expect(lines).to.eql([
      'async-classic: migration report. This report sees only code that ran.',
      'app@1.0.0',
      '  app.js',
      '    2:34 each (async 3, on a callback): the same in async 3',
      '    3:4 doWhilst (async 2, on a callback)',
      '      differs: a synchronous loop test with parameters',
      '      instead: make it `async (…) => condition`, or write a `while` loop',
      '    4:25 map (async 1, on await): the same in async 3',
      '3 sites: 2 on callbacks, 1 on await, 1 need a change',
    ]);
  });

  it('finds each form that differs at its line, and nothing in the forms that do not', () => {
    const forms = [
      ['sync-test', 'v1.doUntil((done) => done(), (result) => !result)'],
      [null, 'v2.whilst(() => false, lost)'],
      [null, 'async.whilst(() => false, lost)'],
      ['sync-step', 'v1.waterfall([(done) => done()], lost)'],
      ['sync-step', 'v1.eachSeries([1, 2], (n, done) => done(), lost)'],
      ['truth-test', 'async.filter([1], (n, done) => done(false), lost)'],
      ['false-cancels', 'async.series([(done) => done(false)], lost)'],
      ['apply-each', 'async.applyEach([], 1, lost)'],
      ['during', 'v2.during((done) => done(null, false), lost)'],
      ['truth-test', 'v1.filter([1], (n, done) => done(false), lost)'],
      ['auto-order', "v1.auto({ a: (done) => done(), b: ['a', (done, results) => done()] })"],
      [null, 'v2.queue(lost).drain = lost'],
      [null, 'async.queue(lost).drain = lost'],
      ['queue-tasks', 'v1.queue(lost).tasks.length'],
      ['false-error', 'v2.series([(done) => done(false)], lost)'],
      ['map-object', 'v1.map({ a: 1 }, async (n) => n)'],
      ['concat-order', 'v1.concat([1], async (n) => [n])'],
      ['retry-task', 'v1.retry(2, lost)'],
      ['retry-interval', 'v2.retry({ interval: () => 0 }, async () => 1)'],
      ['apply-each', 'v2.applyEach([], 1, lost)'],
      ['memoized-error', "v2.memoize((n, done) => done('no'))(1, lost)"],
      ['called-twice', 'v1.waterfall([(done) => setImmediate(() => (done(), done()))], lost)'],
      ['zero-limit', 'v2.eachLimit([1], 0, lost, lost)'],
      ['real-immediate', 'v2.setImmediate(lost)'],
      ['removed', 'v1.iterator([])'],
      ['unheard-error', "v2.each([1], (n, done) => done('no'))"],
      ['unheard-error', "v1.queue((n, done) => done('no')).push(1)"],
      [null, "v2.each([1], (n, done) => done('no')).catch(lost)"],
      [null, 'v1.series([(done) => done()], lost)'],
      [null, 'v2.whilst(async () => false, lost)'],
      [null, 'async.queue(lost).drain(lost)'],
    ];
    const { sites } = reportOf(forms.map(([, source]) => `${source};`).join('\n'));
    const found = forms.map((_, index) =>
      sites.filter((site) => site.line === index + 1).flatMap((site) => site.changes.map(({ id }) => id)),
    );
    expect(found).to.eql(forms.map(([id]) => (id ? [id] : [])));
  });

  it('writes JSON with the counts and the caveat', () => {
    const { note, sites, counts } = reportOf('\nfor (const n of [1, 2]) async.map([n], async () => {});');
    expect(note).to.include('only code that ran');
    expect(sites).to.eql([
      {
        package: 'app@1.0.0',
        file: 'app.js',
        line: 2,
        column: 31,
        function: 'map',
        major: 3,
        calls: 2,
        style: 'await',
        changes: [],
      },
    ]);
    expect(counts).to.eql({ sites: 1, onCallbacks: 0, onAwait: 1, onNeither: 0, needChange: 0 });
  });

  it('prints the report and fails if its file cannot be written', () => {
    const { status, stderr } = debug('', { ASYNC_CLASSIC_REPORT: 'no/such/folder.json' });
    expect(status).to.equal(1);
    expect(stderr).to.include('could not be written').and.include('no call of async was watched');
  });
});
