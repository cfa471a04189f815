'use strict';
// The names that the examples use without defining them. `say` adds a line to the example's output.

function makeScope(say) {
  const later =
    (result) =>
    (...args) =>
      void setTimeout(args.pop(), 1, null, result(...args));
  const saying = (name) => later((...args) => say(name, ...args));
  /** Fails twice, then succeeds. */
  function flaky(result) {
    let calls = 0;
    return (...args) => {
      const callback = args.find((arg) => typeof arg === 'function');
      if (++calls % 3) callback(new Error('Temporary error'));
      else callback(null, result);
    };
  }
  const User = { get: later((id) => ({ getCats: later(() => [`cat of ${id}`]) })) };
  const request = { models: { User }, session: { user_id: 7 } };
  const pages = [{ objects: ['a'] }, { objects: ['b'], next: true }];

  return {
    _: { bind: (fn, self) => fn.bind(self) },
    __dirname: '',
    api: { getUsers: (callback) => callback(null, 'users'), getPayments: flaky('payments') },
    apiMethod: flaky('answer'),
    app: { get: (_path, handler) => handler(request, { json: ({ status, data }) => say(status, data) }) },
    args: ['cached', 'fresh'],
    buckets: ['a', 'b'],
    cache: { cached: 'from cache' },
    callback() {},
    createFiles: (files) => say('create', files),
    data: 'page',
    db: {
      model: { create: async (contents) => ({ contents }) },
      findById: later((id) => ({ age: id === 'userId2' ? 42 : 30 })),
    },
    doAsyncTask: later(({ bar }) => bar),
    documents: ['a', 'b'],
    doSomeIO: later(() => 'from disk'),
    doSomethingWith: say,
    done() {},
    enableSearch: later((bucket) => `search in ${bucket}`),
    err: null,
    fetchPage: later(() => pages.shift()),
    filename: 'data.txt',
    files: ['dir2/file4.txt'],
    findFreePort: (callback) => callback(null, 8080),
    getFromFlakyService: flaky('data'),
    getSomething: (_options, callback) => setTimeout(callback, 1, new Error('gone')),
    hugeArray: [...Array(100).fill('cached'), 'fresh'],
    inCache: (item) => item === 'cached',
    item1: 1,
    item2: 2,
    item3: 3,
    maybeProcessData: flaky('processed'),
    openFiles: ['a.txt', 'b.txt'],
    options: {},
    processData: saying('process'),
    processFile: async (file) => `read ${file}`,
    req: request,
    requestApi: saying('request'),
    result: 'slow result',
    saveFile: saying('save'),
    somePromise: async (value) => say(value),
    startServer: (options, callback) => callback(null, `${options.hostname} ${options.port}`),
    sys: { p: say, puts: say },
    updateSchema: later((bucket) => `schema of ${bucket}`),
    url: 'pages',
    worker: saying('work'),
  };
}

module.exports = { makeScope };
