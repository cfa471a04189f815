'use strict';
// A bundler may drop `export const map = inParallel(…)` only if it is told that the call has no side effect.
const fs = require('node:fs');
const ts = require('typescript');

/** Marks each call that gives a top-level constant its value. */
function markPure(fileName) {
  let text = fs.readFileSync(fileName, 'utf8');
  const calls = [];
  const collect = (node) => {
    if (node && ts.isObjectLiteralExpression(node))
      node.properties.forEach(({ initializer }) => collect(initializer));
    if (!node || !(ts.isCallExpression(node) || ts.isNewExpression(node))) return;
    calls.push(node);
    node.arguments?.forEach(collect);
  };
  for (const statement of ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest, true).statements) {
    if (!ts.isVariableStatement(statement)) continue;
    for (const { initializer } of statement.declarationList.declarations)
      collect(initializer && ts.isAsExpression(initializer) ? initializer.expression : initializer);
  }
  for (const at of calls.map((call) => call.getStart()).sort((a, b) => b - a))
    text = `${text.slice(0, at)}/* @__PURE__ */ ${text.slice(at)}`;
  return text;
}

/** A class with a computed key is kept too, unless that key is a well-known symbol. */
const withPlainKeys = (text) => text.replace(/^( +)\[ITERATOR\]\(/gm, '$1[Symbol.iterator](');

const pureExports = {
  name: 'pure-exports',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: withPlainKeys(markPure(path)),
      loader: 'ts',
    }));
  },
};

module.exports = { markPure, pureExports };
