'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { withPackage, tarballs, root, tool } = require('../support/project');

const guide = fs.readFileSync(path.join(root, 'docs/migrating.md'), 'utf8');

/** The line of the guide that sets a runner up, with another preload in it. */
const setUp = (file, preload) =>
  new RegExp(`// ${file}\n([^]*?)\`\`\``).exec(guide)[1].replace("'exact/register'", `'${preload}'`);

const TEST = `
test('is served', async () => {
  const flavour = process.env.PRELOAD === 'register' ? '' : 'exact/';
  expect(async.map === require('async-classic/' + flavour + 'v2').map).toBe(true);
  expect(require('old') === require('async-classic/' + flavour + 'v1')).toBe(true);
  await new Promise((resolve) => async.whilst(() => false, () => {}, resolve));
  async.series([function forgetful(callback) {}], () => {});
});`;

describe('test runners', () => {
  let project;
  before(() => {
    project = withPackage();
    for (const [release, place] of [
      ['async2', ''],
      ['async1', 'node_modules/old/'],
    ])
      fs.cpSync(path.join(root, 'node_modules', release), project.path(`${place}node_modules/async`), {
        recursive: true,
      });
    for (const name of ['vitest', 'jest']) fs.symlinkSync(tool(name), project.path(`node_modules/${name}`));
    const imports = "import async from 'async'; import { test, expect } from 'vitest';";
    project.write({
      'node_modules/old/index.js': "module.exports = require('async');",
      'shared.js': 'module.exports = (async) => async.each([], () => {}, () => {});',
      'a.jest.test.js': `const async = require('async'); require('./shared')(async);${TEST}`,
      'b.jest.test.js': "test('too', () => expect(require('./shared')(require('async'))).toBe(undefined));",
      'a.vitest.test.mjs': `${imports}${TEST}`,
      'mock.test.js': `jest.mock('async');
        test('mocks the entry alone', () => {
          expect(jest.isMockFunction(require('async').series)).toBe(true);
          return expect(require('async/series')([async () => 1])).resolves.toEqual([1]);
        });`,
    });
  });

  const RUNNERS = {
    Jest: ['jest.config.js', tool('jest/bin/jest.js'), '--maxWorkers=2', 'jest.test'],
    Vitest: ['vitest.config.mjs', tool('vitest/vitest.mjs'), 'run', 'vitest.test'],
  };

  function run(runner, preload, args = RUNNERS[runner].slice(1)) {
    const [config] = RUNNERS[runner];
    project.write({ [config]: setUp(config, preload) });
    const { status, stdout, stderr } = project.attempt(process.execPath, args, {
      PRELOAD: preload,
      ASYNC_CLASSIC_REPORT: '1',
    });
    expect(status, stdout + stderr).to.equal(0);
    return stderr;
  }

  it("Jest keeps a preset's resolver, in projects and in a configuration that is a function", () => {
    const config = "async () => ({ projects: [{ rootDir: __dirname, preset: './preset/jest-preset.js' }] })";
    project.write({
      'preset/jest-preset.js': 'module.exports = { resolver: `${__dirname}/resolver.js` };',
      'preset/resolver.js':
        "module.exports = (name, options) => options.defaultResolver(name.replace('@old', 'old'), options);",
      'forms.test.js':
        "test('both', () => { require('@old'); expect(require.resolve('async')).toMatch('async-classic'); });",
      'jest.config.js': `module.exports = require('async-classic/jest').withPreload('exact/register', ${config});`,
    });
    const { stderr } = project.attempt(process.execPath, [tool('jest/bin/jest.js'), 'forms.test']);
    expect(stderr).to.match(/Tests: +1 passed/);
  });

  it('Jest keeps the resolver of each project, where they share a root', () => {
    const projects = ['web', 'native'].map((name) => ({
      resolver: project.path(`${name}/resolver.js`),
      testMatch: [`**/${name}/platform.test.js`],
    }));
    for (const name of ['web', 'native'])
      project.write({
        [`${name}/index.js`]: `module.exports = '${name}';`,
        [`${name}/resolver.js`]:
          "module.exports = (name, options) => options.defaultResolver(name === 'platform' ? __dirname : name, options);",
        [`${name}/platform.test.js`]: `test('resolves', () => expect(require('platform')).toBe('${name}'));`,
      });
    project.write({
      'jest.config.js': `module.exports = require('async-classic/jest').withPreload('register', ${JSON.stringify({ projects })});`,
    });
    expect(project.attempt(process.execPath, [tool('jest/bin/jest.js')]).stderr).to.match(/Tests: +2 passed/);
  });

  for (const runner of Object.keys(RUNNERS)) {
    for (const preload of ['register', 'exact/register'])
      it(`${runner} serves each package its major under ${preload}`, () => {
        expect(run(runner, preload)).to.not.include('async-classic:');
      });

    it(`${runner} reports hangs and call sites under debug`, () => {
      const output = run(runner, 'debug');
      expect(output, output)
        .to.include('the test file ended with calls unfinished')
        .and.include('in forgetful()')
        .and.match(
          new RegExp(
            ` ${TEST.split('\n').findIndex((line) => /whilst/.test(line)) + 1}:\\d+ whilst .async 2`,
          ),
        )
        .and.include(runner === 'Jest' ? '3 sites: 3 on callbacks' : '2 sites: 2 on callbacks');
    });
  }

  it("keeps the paths of single functions whole under jest.mock('async')", () => {
    expect(run('Jest', 'register', [tool('jest/bin/jest.js'), 'mock.test'])).to.include('1 passed');
  });

  it("hands other requests to the project's own resolver", () => {
    project.write({
      'resolver.js':
        "module.exports = (name, options) => options.defaultResolver(name === 'alias' ? 'old' : name, options);",
      'alias.test.js': "test('resolves', () => expect(require('alias')).toBe(require('async-classic/v1')));",
      'jest.config.js':
        "module.exports = require('async-classic/jest').withPreload('register', { resolver: '<rootDir>/resolver.js' });",
    });
    expect(project.attempt(process.execPath, [tool('jest/bin/jest.js'), 'alias.test']).stderr).to.include(
      '1 passed',
    );
  });

  it('says that nothing was watched when Jest ignores the preload', () => {
    project.write({ 'jest.config.js': 'module.exports = {};' });
    const args = ['-r', 'async-classic/debug', tool('jest/bin/jest.js'), '-i', 'b.jest.test'];
    const { stderr } = project.attempt(process.execPath, args, { ASYNC_CLASSIC_REPORT: '1' });
    expect(stderr).to.include('no call of async was watched').and.not.include('need a change');
  });

  it('unpacks to at most 4.3 MB', () => {
    const bytes = project.run('bash', ['-c', 'tar -xzOf "$0" | wc -c', tarballs()['async-classic']]);
    expect(Number(bytes)).to.be.within(1e5, 4.3e6);
  });
});
