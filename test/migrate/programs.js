'use strict';
// Writes programs in the style of async's users, sound and unsound. They call `io.run(label, value, callback)`, which
// answers once and later, and `log`. The few names shadow each other on purpose.

const NAMES = ['a', 'b', 'item'];
const CALLBACKS = ['cb', 'done', 'next'];
const indented = (lines) => lines.map((line) => `  ${line}`);

/** `pick` chooses one of its arguments. */
function writeProgram(pick, major) {
  let labels = 0;
  const label = () => `'L${labels++}'`;
  const valueIn = ({ names }) => pick(label(), ...names);
  const valuesIn = (scope, count) => Array.from({ length: count }, () => valueIn(scope));
  const seeing = (scope, ...names) => ({ ...scope, names: [...scope.names, ...names] });
  const deeper = (scope) => ({ ...scope, depth: scope.depth - 1 });

  function fn(parameters, body) {
    const list = parameters.join(', ');
    return [pick(`function (${list}) {`, `(${list}) => {`), ...indented(body), '}'].join('\n').split('\n');
  }
  const call = (callee, ...args) =>
    `${callee}(${args.map((arg) => [arg].flat().join('\n')).join(', ')});`.split('\n');
  const returned = ([first, ...rest]) => [
    /^(if|var|log|later)\b/.test(first) ? first : `return ${first}`,
    ...rest,
  ];

  /** `count` is how many results the callback must get, if that matters. */
  const succeed = (scope) =>
    call(scope.callback, 'null', ...valuesIn(scope, scope.count ?? pick(0, 1, 1, 1, 2)));
  const fail = (scope) =>
    call(scope.callback, pick(`new Error(${label()})`, label()), ...valuesIn(scope, pick(0, 0, 0, 1)));

  function continuation(scope, count) {
    const results = NAMES.slice(pick(0, 1)).slice(0, count);
    const inner = deeper(seeing(scope, ...results));
    const { callback } = scope;
    const passing = () => [`if (err) return ${callback}(err);`, ...body(inner)];
    const bodies = [
      passing,
      passing,
      passing,
      () => ['if (err) {', `  ${callback}(err);`, '} else {', ...indented(body(inner)), '}'],
      () => [
        'if (err) {',
        `  log(${label()}, err);`,
        ...indented(returned(pick(succeed, fail)(deeper(scope)))),
        '}',
        ...body(inner),
      ],
      () => [`if (err && err !== 'L2') return ${callback}(err);`, ...body(inner)],
      () => [`log(${[label(), 'err || null', ...results].join(', ')});`, ...body(inner)],
      () => body(inner),
      () => call(callback, 'err', ...valuesIn(inner, scope.count ?? pick(0, 1))),
    ];
    return fn(['err', ...results], pick(...bodies)());
  }

  function step(scope, parameters, count) {
    const callback = pick(...CALLBACKS);
    return fn([...parameters, callback], body({ ...deeper(seeing(scope, ...parameters)), callback, count }));
  }

  function site(scope) {
    const list = pick('[1, 2, 3]', '[1, 2]', '[]', '[4]');
    const tasks = (steps) => `[${steps.map((each) => each.join('\n')).join(', ')}]`;
    const iterating =
      (name, results, ...limit) =>
      () => [name, results, list, ...limit, step(scope, [pick(...NAMES)])];
    const running = (name) => () => [name, 1, tasks([step(scope, []), step(scope, [])])];
    const waterfall = () => {
      const counts = [0, pick(0, 1, 1, 2), pick(0, 1), pick(0, 1)].slice(0, pick(3, 4));
      const steps = counts.slice(1).map((count, index) => step(scope, NAMES.slice(0, counts[index]), count));
      return ['waterfall', counts.at(-1), tasks(steps)];
    };
    const loop = () => {
      const more = `io.more(${label()})`;
      const [test, work] = [
        major === 3 ? fn(['answer'], call('answer', 'null', more)) : fn([], [`return ${more};`]),
        step(scope, [], 0),
      ];
      return pick(['whilst', 0, test, work], ['doWhilst', 0, work, test]);
    };
    const [name, results, ...args] = pick(
      iterating('each', 0),
      iterating('eachSeries', 0),
      iterating('eachSeries', 0),
      iterating('eachLimit', 0, '2'),
      iterating('map', 1),
      iterating('mapSeries', 1),
      running('series'),
      running('parallel'),
      waterfall,
      waterfall,
      loop,
    )();
    const mayHandOn = scope.count === undefined || (name === 'waterfall' && scope.count === results);
    return call(
      `async.${name}`,
      ...args,
      mayHandOn && pick(true, false) ? scope.callback : continuation(scope, pick(0, results)),
    );
  }

  const ask = (scope) => {
    const mayHandOn = (scope.count ?? 1) === 1 && pick(true, false, false);
    return call('io.run', label(), valueIn(scope), mayHandOn ? scope.callback : continuation(scope, 1));
  };

  function body(scope) {
    const name = pick(...NAMES);
    const declaring = () => [
      `var ${name} = ${valueIn(scope)} + ${label()};`,
      `later(() => log(${label()}, ${name}));`,
      ...body(deeper(seeing(scope, name))),
    ];
    const logging = () => [`log(${label()}, ${valueIn(scope)});`, ...body(deeper(scope))];
    const guarded = () => [
      `if (io.chance(${label()}, ${valueIn(scope)})) {`,
      ...indented(returned(pick(succeed, fail, ask)(deeper(scope)))),
      '}',
      ...body(deeper(scope)),
    ];
    const pausing = () => call('setImmediate', fn([], body(deeper(scope))));
    const forms =
      scope.depth > 0
        ? [succeed, ask, ask, ask, site, site, declaring, logging, guarded, pausing]
        : [succeed, succeed, succeed, succeed, fail];
    return pick(...forms)(scope);
  }

  const top = { names: ['input'], callback: 'callback', depth: 4 };
  const lines = [...pick([], [`log(${label()}, input);`]), ...site(top)];
  const main = pick(
    ['function main(input, callback) {', ...indented(lines), '}', 'exports.main = main;'],
    `exports.main = ${fn(['input', 'callback'], lines).join('\n')};`.split('\n'),
    [
      'exports.main = function (input, callback) {',
      '  callback = callback || log;',
      ...indented(lines),
      '};',
    ],
  );
  return [...pick([], ["'use strict';"]), "var async = require('async');", ...main, ''].join('\n');
}

module.exports = { writeProgram };
