'use strict';
// Runs the JavaScript blocks of a Markdown page on the installed package. `expression; // => value` is checked
// against that value, and the `// prints: text` comments of a block against all that it prints.
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { format } = require('node:util');
const acorn = require('acorn');
const { expect } = require('chai');
const sinon = require('sinon');
const { root } = require('../support/project');

const AsyncFunction = (async () => {}).constructor;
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

function withChecks(code) {
  const { body } = acorn.parse(code, { ecmaVersion: 'latest', allowAwaitOutsideFunction: true });
  return body.reduceRight((text, { expression, start, end }) => {
    const [, value] = /^\s*\/\/ => (.*)/.exec(code.slice(end)) ?? [];
    if (!value) return text;
    return `${text.slice(0, start)}check((${code.slice(expression.start, expression.end)}), (${value}));${text.slice(end)}`;
  }, code);
}

/** `scope` holds the names that the page tells its reader to assume. */
async function runBlock(code, project, scope = {}) {
  const promised = [...code.matchAll(/\/\/ prints: (.*)/g)].map(([, text]) => text);
  const printed = [];
  let checks = 0;
  const check = (actual, expected) => (checks++, expect(actual).to.eql(expected));
  const names = { require: createRequire(project.path('example.js')), check, ...scope };
  const sandbox = sinon.createSandbox();
  const allPrinted = new Promise((resolve) => {
    for (const method of ['log', 'dir'])
      sandbox
        .stub(console, method)
        .callsFake((...args) => printed.push(format(...args)) >= promised.length && resolve());
    if (!promised.length) resolve();
  });
  try {
    await new AsyncFunction(...Object.keys(names), `{${withChecks(code)}\n}`)(...Object.values(names));
    await allPrinted;
  } finally {
    sandbox.restore();
  }
  expect(printed).to.eql(promised);
  expect(checks).to.equal(code.split('// => ').length - 1);
  expect(checks + promised.length, 'outcomes that the example states').to.be.above(0);
}

const pages = [
  'README.md',
  ...fs
    .readdirSync(path.join(root, 'docs'), { recursive: true })
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];
const needsRedis = ({ title, code }) =>
  title.includes('durable.md') || code.includes('async-classic/durable');

module.exports = { blocksOf, runBlock, read, pages, needsRedis };
