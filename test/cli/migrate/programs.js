'use strict';
// Writes projects in the style of async's users, sound and unsound. They call `io.run(label, value, callback)`, which
// answers once and later, and `log`. The few names shadow each other on purpose.

const NAMES = ['a', 'b', 'item'];
const CALLBACKS = ['cb', 'done', 'next'];
const indented = (lines) => lines.map((line) => `  ${line}`);

/** `pick` chooses one of its arguments. Gives the texts by file name; app.js runs the others. */
function writeProject(pick, major) {
  let labels = 0;
  /** The functions written so far, which later ones may call. */
  let callees = [];
  const label = () => `'L${labels++}'`;
  const rarely = (usual, ...odd) => (pick(0, 0, 0, 1) && pick(0, 0, 1) ? pick(...odd) : usual);
  const valueIn = ({ names }) => pick(label(), ...names);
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
      rarely(`new Error(${label()})`, label()),
      ...valuesIn(scope, rarely(0, 1)),
    );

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
    const { name, count } = pick({ name: 'io.run', count: 1 }, ...callees);
    const mayHandOn = (scope.count ?? count) === count && pick(true, false);
    const args = name === 'io.run' ? [label(), valueIn(scope)] : [valueIn(scope)];
    return call(name, ...args, mayHandOn ? scope.callback : continuation(scope, count));
  }

  function body(scope) {
    const name = pick(...NAMES);
    const then = (...lines) => [...lines, ...body(deeper(scope))];
    const branch = () => indented(pick(succeed, fail, ask)(deeper(scope)));
    const condition = () => `if (io.chance(${label()}, ${valueIn(scope)})) {`;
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
    const odd = [
      () => call('setImmediate', fn([], body(deeper(scope)))),
      () => then(condition(), '  return;', '}'),
      () => then(condition(), ...branch(), '}'),
      () => then(`io.check(${label()});`),
      () => [...succeed(scope), `log(${label()});`],
    ];
    const forms = [succeed, ask, ask, ask, site, site, declaring, copying, logging, guarded, nested, forking];
    return (
      scope.depth > 0 ? rarely(pick(...forms), ...odd) : pick(succeed, succeed, succeed, succeed, fail)
    )(scope);
  }

  function writeFunction(name, count, depth, write = pick(site, ask, body)) {
    const scope = { names: ['input'], callback: 'callback', outer: 'callback', depth, count };
    const lines = [
      ...rarely([], ['callback = callback || function () {};']),
      'var kept, spare;',
      ...write(scope),
    ];
    return pick(
      [`function ${name}(input, callback) {`, ...indented(lines), '}', `exports.${name} = ${name};`],
      `exports.${name} = ${fn(['input', 'callback'], lines).join('\n')};`.split('\n'),
    );
  }

  const head = [...pick([], ["'use strict';"]), "var async = require('async');", "var io = require('io');"];
  const counts = [pick(0, 1, 1), pick(0, 1, 1)];
  const store = writeFunction('first', counts[0], 1);
  callees = [{ name: 'exports.first', count: counts[0] }];
  store.push(...writeFunction('second', counts[1], 2));
  callees = ['store.first', 'store.second'].map((name, index) => ({ name, count: counts[index] }));
  const main = writeFunction('main', undefined, 3, pick(site, site, ask));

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
