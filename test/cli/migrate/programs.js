'use strict';
// Writes projects in the style of async's users, sound and unsound. They call `io.run(label, value, callback)`, which
// answers once and later, and `log`. The few names shadow each other on purpose.

const NAMES = ['a', 'b', 'item'];
const CALLBACKS = ['cb', 'done', 'next'];
const FALSY = ['0', "''", 'null', 'undefined', 'false'];
const indented = (lines) => lines.map((line) => `  ${line}`);

/** `pick` chooses one of its arguments. Gives the texts by file name; app.js runs the others. */
function writeProject(pick, major) {
  let labels = 0;
  /** The functions written so far, which later ones may call. */
  let callees = [];
  const label = () => `'L${labels++}'`;
  const rarely = (usual, ...odd) => (pick(0, 0, 0, 1) && pick(0, 0, 1) ? pick(...odd) : usual);
  const valueIn = ({ names }) => (pick(0, 0, 0, 0, 1) ? pick(...FALSY) : pick(label(), ...names));
  const valuesIn = (scope, count) => Array.from({ length: count }, () => valueIn(scope));
  const seeing = (scope, ...names) => ({ ...scope, names: [...scope.names, ...names] });
  const deeper = (scope) => ({ ...scope, depth: scope.depth - 1 });

  function fn(parameters, body) {
    const list = parameters.join(', ');
    return [pick(`function (${list}) {`, `(${list}) => {`), ...indented(body), '}'];
  }
  const call = (callee, ...args) =>
    `${callee}(${args.map((arg) => [arg].flat().join('\n')).join(', ')});`.split('\n');
  const returned = (lines) => pick([`return ${lines[0]}`, ...lines.slice(1)], [...lines, 'return;']);

  /** `count` is how many results the callback must get, if that matters. */
  function succeed(scope) {
    const results = valuesIn(scope, scope.count ?? rarely(1, 0, 2));
    return call(scope.callback, ...(results.length ? ['null', ...results] : pick([], ['null'])));
  }
  const fail = (scope) =>
    call(
      rarely(scope.callback, scope.outer),
      rarely(`new Error(${label()})`, label(), `io.makeError(${label()})`, `io.errors(${label()}).email`),
      ...valuesIn(scope, rarely(0, 1)),
    );

  /** A test by chance, or of a value that may be falsy in any way. */
  function testIn(scope, name = pick(...scope.names)) {
    const ofValue = pick(
      name,
      `!${name}`,
      `${name} == null`,
      `${name} === null`,
      `${name} !== undefined`,
      `${name} === 0`,
    );
    return pick(`io.chance(${label()}, ${valueIn(scope)})`, ofValue);
  }

  /** The arguments before the callback. A function with `options` may be called without them. */
  const argumentsFor = ({ hasOptions }, scope) => valuesIn(scope, hasOptions ? pick(1, 2) : 1);

  function continuation(scope, count) {
    const results = NAMES.slice(pick(0, 1)).slice(0, count);
    const inner = deeper(seeing(scope, ...results));
    const { callback } = scope;
    const relayed = () => call(callback, 'err', ...valuesIn(inner, scope.count ?? pick(0, 1)));
    const passing = pick(
      () => [`if (err) return ${callback}(err);`, ...body(inner)],
      () => ['if (err) {', `  ${callback}(err);`, '} else {', ...indented(body(inner)), '}'],
      () => ['if (err) {', `  log(${label()}, err);`, `  return ${callback}(err);`, '}', ...body(inner)],
      () => [`if (err) log(${label()}, err);`, ...relayed()],
      () => [
        `if (err || io.chance(${label()})) return ${callback}(err${pick('', " || new Error('no')")});`,
        ...body(inner),
      ],
      relayed,
      () => [`err ? ${callback}(err) : ${succeed(inner).join('')}`],
    );
    const odd = [
      () => ['if (err) {', ...indented(returned(pick(succeed, fail)(deeper(scope)))), '}', ...body(inner)],
      () => [`if (err && err !== 'L2') return ${callback}(err);`, ...body(inner)],
      () => [`log(${[label(), 'err', ...results].join(', ')});`, ...body(inner)],
      () => body(inner),
    ];
    return fn(['err', ...results], rarely(passing, ...odd)());
  }

  function step(scope, parameters, count) {
    const callback = pick(...CALLBACKS);
    const inner = { ...deeper(seeing(scope, ...parameters)), callback, count };
    const named = callees.filter((callee) => (count ?? callee.count) === callee.count);
    if (named.length && parameters.length < 2 && pick(0, 0, 0, 1)) {
      const { name } = pick(...named);
      return [parameters.length ? name : `async.apply(${name}, ${valueIn(scope)})`];
    }
    return fn([...parameters, callback], body(inner));
  }

  function site(scope) {
    const list = rarely(pick('[1, 2, 3]', '[1, 2]', '[]', 'io.list()'), 'io.missing', '{ x: 1, y: 2 }');
    const tasks = (steps) => `[${steps.map((each) => each.join('\n')).join(', ')}]`;
    const iterating =
      (name, results, ...limit) =>
      () => [name, results, list, ...limit, step(scope, [pick(...NAMES)])];
    const running = (name) => () => [name, 1, tasks([step(scope, []), step(scope, [])])];
    const keyed = () => [
      'parallel',
      1,
      `{ x: ${step(scope, [], 1).join('\n')}, y: ${step(scope, [], 1).join('\n')} }`,
    ];
    const waterfall = () => {
      const counts = [0, pick(0, 1, 1, 2), pick(0, 1), pick(0, 1)].slice(0, pick(3, 4));
      const steps = counts.slice(1).map((count, index) => step(scope, NAMES.slice(0, counts[index]), count));
      const ending = fn(
        NAMES.slice(0, counts.at(-2)),
        pick(succeed, (inner) => call('log', label(), inner.names.at(-1)))(
          seeing(scope, ...NAMES.slice(0, counts.at(-2))),
        ),
      );
      return ['waterfall', counts.at(-1), tasks([...steps.slice(0, -1), rarely(steps.at(-1), ending)])];
    };
    const loop = () => {
      const more = `io.more(${label()})`;
      const test = major === 3 ? fn(['answer'], call('answer', 'null', more)) : fn([], [`return ${more};`]);
      const work = step(scope, [], 0);
      return pick(['whilst', 0, test, work], ['doWhilst', 0, work, test]);
    };
    const [name, results, ...args] = pick(
      iterating('each', 0),
      iterating('eachSeries', 0),
      iterating('eachLimit', 0, '2'),
      iterating('map', 1),
      iterating('mapSeries', 1),
      running('series'),
      running('parallel'),
      keyed,
      waterfall,
      waterfall,
      waterfall,
      loop,
    )();
    const mayHandOn = (scope.count ?? results) === results && !/whilst/i.test(name);
    return call(
      `async.${name}`,
      ...args,
      mayHandOn && pick(true, false) ? scope.callback : continuation(scope, pick(0, results)),
    );
  }

  function ask(scope) {
    const callee = pick({ name: 'io.run', count: 1 }, ...callees);
    const { name, count } = callee;
    const mayHandOn = (scope.count ?? count) === count && pick(true, false);
    const args = name === 'io.run' ? [label(), valueIn(scope)] : argumentsFor(callee, scope);
    return call(name, ...args, mayHandOn ? scope.callback : continuation(scope, count));
  }

  function body(scope) {
    const name = pick(...NAMES);
    const then = (...lines) => [...lines, ...body(deeper(scope))];
    const branch = () => indented(pick(succeed, fail, ask)(deeper(scope)));
    const tested = pick(...scope.names);
    const condition = () => `if (${testIn(scope, tested)}) {`;
    const declaring = () => [
      `var ${name} = ${valueIn(scope)} + ${label()};`,
      `later(() => log(${label()}, ${name}));`,
      ...body(deeper(seeing(scope, name))),
    ];
    const copying = () => {
      const copy = pick('kept', 'var copy');
      return [`${copy} = ${scope.names.at(-1)};`, ...body(deeper(seeing(scope, copy.split(' ').at(-1))))];
    };
    const logging = () => then(`// Before ${label()}.`, `log(${label()}, ${valueIn(scope)});`);
    const leaving = () => indented(returned(pick(succeed, fail, ask)(deeper(scope))));
    const guarded = () => then(condition(), ...leaving(), '}');
    const nested = () => then(condition(), `  ${condition()}`, ...indented(leaving()), '  }', '}');
    const forking = () => [condition(), ...branch(), '} else {', ...branch(), '}'];
    const validating = () => {
      const [variable, error] = pick(['errors', 'errors.email'], ['lastError', 'lastError']);
      return then(
        `var ${variable} = io.${variable === error ? 'makeError' : 'errors'}(${label()});`,
        `if (${error}) return ${scope.callback}(${pick(error, `new Error(${label()})`)});`,
      );
    };
    const growing = () => {
      const list = `list${labels++}`;
      const work = [
        `if (${list}.length < 3) ${list}.push(item + 1);`,
        ...call('io.run', label(), 'item', 'next'),
      ];
      const name = pick('eachSeries', 'each', 'mapSeries');
      return [
        `var ${list} = [1];`,
        ...call(`async.${name}`, list, fn(['item', 'next'], work), continuation(scope, 0)),
      ];
    };
    const odd = [
      growing,
      () => call('setImmediate', fn([], body(deeper(scope)))),
      () => then(condition(), '  return;', '}'),
      () => then(condition(), ...branch(), '}'),
      () => then(`io.check(${label()});`),
      () => [...succeed(scope), `log(${label()});`],
    ];
    const forms = [
      succeed,
      ask,
      ask,
      ask,
      site,
      site,
      declaring,
      copying,
      logging,
      guarded,
      nested,
      forking,
      validating,
    ];
    return (
      scope.depth > 0 ? rarely(pick(...forms), ...odd) : pick(succeed, succeed, succeed, succeed, fail)
    )(scope);
  }

  function writeFunction({ name, count, hasOptions }, depth, write = pick(site, ask, body)) {
    const names = hasOptions ? ['input', 'options'] : ['input'];
    const reset = pick('', ' options = {};', ' options = null;', ' options = undefined;');
    // Without a reset, `options` may hold the callback, whose text is no data to compare.
    const scope = { names: reset ? names : ['input'], callback: 'callback', outer: 'callback', depth, count };
    const shift = [
      `if (${pick("typeof options === 'function'", '!callback')}) { callback = options;${reset} }`,
      `log(${label()}, typeof options);`,
    ];
    const lines = [
      ...(hasOptions ? shift : rarely([], ['callback = callback || function () {};'])),
      'var kept, spare;',
      ...write(scope),
    ];
    return pick(
      [
        `function ${name}(${names.join(', ')}, callback) {`,
        ...indented(lines),
        '}',
        `exports.${name} = ${name};`,
      ],
      `exports.${name} = ${fn([...names, 'callback'], lines).join('\n')};`.split('\n'),
    );
  }

  const head = [...pick([], ["'use strict';"]), "var async = require('async');", "var io = require('io');"];
  const [first, second] = ['first', 'second'].map((name) => ({
    name,
    count: pick(0, 1, 1),
    hasOptions: pick(false, false, true),
  }));
  const store = writeFunction(first, 1);
  callees = [{ ...first, name: 'exports.first' }];
  store.push(...writeFunction(second, 2));
  callees = [first, second].map((callee) => ({ ...callee, name: `store.${callee.name}` }));
  const main = writeFunction({ name: 'main' }, 3, pick(site, site, ask));

  const guarded = ["if (err) return log('failed', err);", "log('end', result);"];
  const receiver = rarely(
    fn(['err', 'result'], guarded),
    fn(['err', 'result'], ["log('end', err, result);"]),
    ['report'],
  );
  const app = [
    "var main = require('./main');",
    ...rarely(
      call('main.main', "'in'", receiver),
      call('main.main', "'in'"),
      call('main.main', "'in'", receiver, "'more'"),
    ),
  ];
  const files = {
    'store.js': [...head, ...store],
    'main.js': [...head, "var store = require('./store');", ...main],
    'app.js': app,
  };
  return Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, `${lines.join('\n')}\n`]));
}

module.exports = { writeProject };
