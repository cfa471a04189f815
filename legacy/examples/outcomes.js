'use strict';
// What each example promises, by release and id.
//   gives   the outcome of each call of async that has a final callback or a promise, in the order of the calls
//   prints  the lines of output            takes  milliseconds on the clock         leaves  files afterwards
//   files, scope, edits   what it needs beyond the usual        skip  why it is no program
const { ofSize } = require('./files');
const { failed, NO_END } = require('./replay');

const ok = undefined;
const missing = failed('ENOENT');
const times = (count, ...values) => Array(count).fill(values).flat(1);
const files = { file2: ofSize(2) };
const sized = { 'file1.txt': ofSize(1000), 'file2.txt': ofSize(2000), 'file3.txt': ofSize(3000) };
const stats = [{ size: 1 }, { size: 2 }, { size: 3 }];
const listed = [1, 2, 3, 4, 5].map((n) => `file${n}.txt`);
const link = { file: 'filename', email: 'user@example.com' };
const mailed = {
  get_data: ['data', 'converted to array'],
  make_folder: 'folder',
  write_file: 'filename',
  email_link: link,
};
const greeted = (...names) => names.map((name) => `hello ${name}`);
const finished = (...names) => names.map((name) => `finished processing ${name}`);
const handled = (name, as = name) => [...greeted(name), ...finished(as)];
const batch = ['baz', 'bay', 'bax'].flatMap((name) => handled(name, 'item'));
const allProcessed = 'all items have been processed';
/** For a last step that is left to the reader: it passes on what it was given. */
const passOn = [/function \((\w+), next\) \{/g, '$& next(null, $1);'];
const helloOf = (result) => ({ hello: (name, callback) => setTimeout(callback, 1000, null, result(name)) });
const definesOnly = { skip: 'It only defines the function that the next example calls.' };

const shared = {
  'map': { files, gives: [stats] },
  'filter': { gives: [['file1', 'file3']] },
  'reduce': { gives: [6] },
  'detect': { gives: ['file1'] },
  'some': { gives: [true] },
  'every': { gives: [false] },
  'concat': { gives: [listed] },
  'series': { gives: [['one', 'two'], { one: 1, two: 2 }], takes: 300 },
  'parallel': { gives: [['one', 'two'], { one: 1, two: 2 }], takes: 200 },
  'whilst': { gives: [5], takes: 5000 },
  'forever': {
    edits: [[/function\(next\) \{/, '$& step(next);']],
    gives: [failed('stop')],
    takes: 3,
    scope: { step: (next) => setTimeout(() => next(setTimeout.clock.now === 3 ? 'stop' : null), 1) },
  },
  'compose': { gives: [15], takes: 20 },
  'seq': { gives: [['cat of 7']], prints: ["ok [ 'cat of 7' ]"] },

  'queue': { prints: [...handled('bar'), ...handled('foo'), ...handled('bar'), ...batch, allProcessed] },
  'cargo': { prints: [...greeted('foo', 'bar'), ...finished('foo', 'bar'), ...handled('baz')] },
  'apply': { leaves: { testfile1: 'test1', testfile2: 'test2' } },
  'nextTick': {
    edits: [[/call_order.push\('two'\);/, '$& console.log(call_order);']],
    prints: ["[ 'one', 'two' ]"],
  },
  'times': { gives: [[0, 1, 2, 3, 4].map((n) => ({ id: `user${n}` }))] },
  'memoize': { gives: ['slow result'] },
};

const eachFile = [
  'Processing file a.txt',
  'File processed',
  'Processing file b.txt',
  'File processed',
  'All files have been processed successfully',
];
const saved = ['save a.txt', 'save b.txt'];
const configs = { gives: [ok], prints: ["{ dev: 'dev', test: 'test', prod: 'prod' }"] };
const ensureAsync = { gives: times(2, ['from cache', 'from disk']) };
const constant = {
  edits: [passOn],
  gives: [
    42,
    '{"answer":42}',
    { hostname: 'https://server.net/', port: 8080, launchServer: 'https://server.net/ 8080' },
  ],
};
const [parsed, created] = [{ answer: 42 }, { contents: '{"answer":42}' }];
const appliedTo = (bucket) => [`search in ${bucket}`, `schema of ${bucket}`];
const paid = { users: 'users', payments: 'payments' };

const inBothReadmes = {
  ...shared,
  'Quick Examples': { files, gives: [stats, ['file1', 'file2', 'file3'], NO_END] },
  'Binding a context to an iterator': {
    gives: [
      [NaN, NaN, NaN],
      [1, 4, 9],
    ],
    takes: 200,
  },
  'each': { gives: [ok], prints: saved },
  'applyEach': { gives: [ok, ok], takes: 1 },
  'each 2': { gives: [ok], prints: eachFile },
  'sortBy': { files, gives: [['file3', 'file1', 'file2']] },
  'sortBy 2': {
    gives: [
      [1, 3, 5, 9],
      [9, 5, 3, 1],
    ],
  },
  'waterfall': { gives: ['done'] },
  'auto': { skip: 'It shows a call that does not work, and ends in an exception from fs.' },
  'auto 2': { skip: 'It shows the faulty call of fs that the example before comes to, without async.' },
  'auto 3': { gives: [{ readData: '{"answer":42}' }] },
  'auto 4': { gives: [mailed] },
  'auto 5': {
    gives: [[['data', 'converted to array'], 'folder']],
    prints: [
      'in get_data',
      'in make_folder',
      'in write_file [["data","converted to array"],"folder"]',
      'in email_link [["data","converted to array"],"folder","filename"]',
    ],
  },
  'retry': { gives: ['answer'] },
  'iterator': { prints: ['one', 'two', 'three', 'three'] },
  'apply 2': { prints: ['one two three'] },
  'log': definesOnly,
  'log 2': { scope: helloOf((name) => `hello ${name}`), prints: ['hello world'] },
  'dir': definesOnly,
  'dir 2': { scope: helloOf((hello) => ({ hello })), prints: ["{ hello: 'world' }"] },
};

const async09 = {
  ...inBothReadmes,
  'eachLimit': { gives: [ok], prints: ['request a', 'request b'] },
  'mapLimit': { files, gives: [stats], takes: 3 },
  'whilst': { gives: [ok], takes: 5000 },
  'retry 2': { gives: [paid] },
};

const async1 = {
  ...inBothReadmes,
  'Synchronous iteration functions': { gives: [ok], takes: 1 },
  'Synchronous iteration functions 2': { edits: [[/\/\/\.\.\./, '}}, done);']], takes: 1 },
  'Multiple callbacks': { gives: [failed('Error')], prints: ['process undefined'] },
  'forEachOf': configs,
  'during': { gives: [ok], takes: 5000 },
  'waterfall 2': { gives: ['done'] },
  'waterfall 3': { gives: ['done'] },
  'retry 2': { gives: ['answer'], takes: 400 },
  'retry 3': { gives: ['answer'], takes: 0 },
  'retry 4': { gives: [paid] },
  ensureAsync,
  constant,
  'asyncify': { edits: [passOn], gives: [parsed] },
  'asyncify 2': { edits: [passOn], gives: [created] },
  'asyncify 3': { prints: ['read dir2/file4.txt'] },
};

const inBothComments = {
  ...shared,
  apply: { ...shared.apply, prints: ['one two three'] },
  asyncify: { edits: [passOn], gives: [parsed, created], prints: ['read dir2/file4.txt'] },
  autoInject: {
    edits: [[/\/\/\.\.\./, 'get_data: (done) => done(null, 1), make_folder: (done) => done(null, 2),']],
    gives: [mailed, { ...mailed, get_data: 1, make_folder: 2 }],
  },
  constant,
  dir: { prints: ["{ hello: 'world' }"] },
  log: { prints: ['hello world'] },
  ensureAsync,
  race: { gives: ['two'] },
  reflect: { gives: [[{ value: 'one' }, { error: 'bad stuff happened' }, { value: 'two' }]] },
  reflectAll: {
    edits: [[/let tasks/g, 'var tasks']],
    gives: [
      [{ value: 'one' }, { error: new Error('bad stuff happened') }, { value: 'two' }],
      { one: { value: 'one' }, two: { error: 'two' }, three: { value: 'three' } },
    ],
  },
  retry: {
    edits: [[/apiMethod,/g, 'flaky(2),']],
    scope: {
      flaky: (left) => (callback) =>
        left-- ? callback(new Error('Temporary error')) : callback(null, 'answer'),
    },
    gives: [...times(5, 'answer'), paid],
  },
  retryable: { gives: [{ dep1: 'data', process: 'processed' }] },
  timeout: { gives: ['bar'], takes: 1 },
  tryEach: { edits: [[/^ *Now do.*/m, '']], gives: ['page'] },
  waterfall: { gives: ['done', 'done'] },
};

const async2 = {
  ...inBothComments,
  'eachOf': configs,
  'auto': {
    edits: [[/function\(results, cb\) \{/, '$& cb(null, results.readData.length);']],
    gives: [{ readData: '{"answer":42}', showData: 13 }, mailed],
  },
  'applyEach': { gives: [appliedTo('bucket'), ok], takes: 1 },
  'during': async1.during,
  'each': { gives: [ok, ok], prints: [...saved, ...eachFile] },
  'groupBy': { gives: [{ 30: ['userId1', 'userId3'], 42: ['userId2'] }] },
  'mapValues': { files, gives: [{ f1: stats[0], f2: stats[1], f3: stats[2] }] },
  'reject': { gives: [['file2']], prints: ["create [ 'file2' ]"] },
  'sortBy': {
    files,
    gives: [
      ['file3', 'file1', 'file2'],
      [1, 3, 5, 9],
      [9, 5, 3, 1],
    ],
  },
  'transform': { gives: [[2, 4, 6]] },
  'transform 2': { gives: [{ a: 2, b: 4, c: 6 }] },
};

const ascending = ['smallfile.txt', 'mediumfile.txt', 'bigfile.txt'];
const inKilobytes = { files: sized, edits: [[/return humanReadbleFilesize/, 'return bytes / 1000']] };

// Most examples of async 3 do one thing three times: by callback, by promise and with await.
const async3 = {
  ...inBothComments,
  'eachOf': { gives: times(3, ok, failed('SyntaxError')) },
  'map': { files: sized, gives: times(3, [1000, 2000, 3000], missing) },
  'applyEach': { gives: [appliedTo('bucket'), ok, appliedTo('a'), appliedTo('b')] },
  'auto': { gives: times(3, mailed) },
  'cargoQueue': {
    prints: [
      ...greeted('foo', 'bar'),
      ...finished('foo', 'bar'),
      ...greeted('baz', 'boo'),
      ...finished('baz', 'boo'),
    ],
  },
  'reduce': { files: sized, gives: times(3, 6000, missing) },
  'concat': { gives: times(3, listed, missing) },
  'detect': { gives: times(3, 'dir1/file1.txt') },
  // The third and fourth call delete what the first has deleted.
  'each': {
    files: { 'dir/file5.txt': '' },
    gives: [ok, missing, missing, missing, ok, missing],
    leaves: { 'dir1/file2.txt': null, 'dir3/file5.txt': '' },
  },
  'every': { gives: times(3, true, false) },
  'filter': { gives: times(3, ['dir1/file1.txt', 'dir2/file3.txt']) },
  'groupBy': { gives: times(3, { file: ['dir1/file1.txt'], directory: ['dir2'], none: ['dir4'] }) },
  'mapValues': { files: sized, gives: times(3, { f1: 1000, f2: 2000, f3: 3000 }, missing) },
  'parallel': { gives: times(3, ['one', 'two'], { one: 1, two: 2 }), takes: 200 },
  'QueueObject': {
    edits: [[/^\/\/ or\n.*/m, '']],
    prints: ['1', '2', '3', 'work 1', 'work 2', 'work 3', 'all done'],
  },
  // The line that is offered as the other way would wait before anything is pushed.
  'queue': {
    edits: [[/^await q.drain\(\)/m, '']],
    prints: [...handled('bar'), ...handled('foo'), ...greeted('bar'), ...batch, allProcessed],
  },
  'reject': { gives: times(3, ['dir3/file6.txt']) },
  'series': { gives: times(3, ['one', 'two'], { one: 1, two: 2 }), takes: 300 },
  'some': { gives: times(3, true, false) },
  'sortBy': {
    gives: [ascending, ascending, [...ascending].reverse(), missing, ...times(2, ascending, missing)],
  },
  'transform': { ...inKilobytes, gives: times(3, [1, 2, 3]) },
  'transform 2': { ...inKilobytes, gives: times(3, { f1: 1, f2: 2, f3: 3 }) },
  'until': { edits: [[/const results/, 'let results']], gives: [ok], takes: 2 },
};

module.exports = { async09, async1, async2, async3 };
