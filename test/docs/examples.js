'use strict';
// Runs an example as the file that a reader would save. `expression; // => value` is checked against that value, and
// the `// prints: text` comments against all that it prints.
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const acorn = require('acorn');
const { expect } = require('chai');
const { root } = require('../support/project');

const read = (page) => fs.readFileSync(path.join(root, page), 'utf8');

function blocksOf(page, language = 'js') {
  const text = read(page);
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(
    ({ 1: code, index }) => ({
      code,
      title: `${page}:${text.slice(0, index).split('\n').length}`,
    }),
  );
}

function withChecks(code, sourceType) {
  const { body } = acorn.parse(code, { ecmaVersion: 'latest', sourceType });
  return body.reduceRight((text, { expression, start, end }) => {
    const [, value] = /^\s*\/\/ => (.*)/.exec(code.slice(end)) ?? [];
    if (!value) return text;
    return `${text.slice(0, start)}checkExample((${code.slice(expression.start, expression.end)}), (${value}));${text.slice(end)}`;
  }, code);
}

/** It also stalls wherever a timer is set or the clock is read, so an example that needs a fast machine fails on any. */
const CHECKER = `for (const [holder, name] of [[globalThis, 'setTimeout'], [performance, 'now']]) {
  const real = holder[name];
  const stall = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60);
  if (!process.env.WITH_REDIS) holder[name] = (...args) => (stall(), real.apply(holder, args));
}
globalThis.checkExample = (actual, expected) => {
  require('node:assert').deepStrictEqual(actual, expected);
  console.log('checked');
};`;

let saved = 0;

async function runBlock(code, project) {
  const isModule = /^import /m.test(code);
  const file = `example-${++saved}.${isModule ? 'mjs' : 'js'}`;
  if (!fs.existsSync(project.path('checker.js'))) project.write({ 'checker.js': CHECKER });
  project.write({ [file]: withChecks(code, isModule ? 'module' : 'script') });
  const env = { ...process.env, NODE_V8_COVERAGE: '', WITH_REDIS: needsRedis({ code }) ? '1' : '' };
  const options = { cwd: project.folder, env, timeout: 120_000 };
  const { stdout } = await promisify(execFile)(process.execPath, ['-r', './checker.js', file], options);
  const lines = stdout.split('\n').slice(0, -1);
  const printed = lines.filter((line) => line !== 'checked');
  expect(printed, code).to.eql([...code.matchAll(/\/\/ prints: (.*)/g)].map(([, text]) => text));
  expect(lines.length - printed.length, code).to.equal(code.split('// => ').length - 1);
  expect(lines, 'the outcomes that the example states').to.not.be.empty;
}

const pages = [
  'README.md',
  ...fs
    .readdirSync(path.join(root, 'docs'), { recursive: true })
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];
const needsRedis = ({ code }) => code.includes('async-classic/durable');

module.exports = { blocksOf, runBlock, read, pages, needsRedis };
