'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { withPackage, tarballs, root, tool } = require('../support/project');

const COMPILERS = {
  5.1: tool('typescript51/bin/tsc'),
  5.9: tool('typescript5/bin/tsc'),
  6: path.join(root, 'node_modules/typescript/bin/tsc'),
  7: tool('typescript7/bin/tsc'),
};
const RESOLUTIONS = {
  node16: { module: 'node16' },
  bundler: { module: 'esnext', moduleResolution: 'bundler' },
  node: { module: 'commonjs', moduleResolution: 'node10', esModuleInterop: true },
};

describe('the declarations', () => {
  let project;
  const errorsOf = (version, compilerOptions, include) => {
    const shared = {
      strict: true,
      noEmit: true,
      target: 'es2022',
      types: version === '5.1' ? ['node18'] : ['node'],
      // The current types of Node need a later compiler than 5.1.
      typeRoots: [version === '5.1' ? tool('@types') : path.join(root, 'node_modules/@types')],
    };
    project.write({ 'tsconfig.json': { compilerOptions: { ...shared, ...compilerOptions }, include } });
    const { stdout, status } = project.attempt(process.execPath, [COMPILERS[version]]);
    return status ? stdout || 'failed' : stdout;
  };
  const compile = (...args) => expect(errorsOf(...args)).to.equal('');

  before(() => {
    project = withPackage().install(`async@file:${tarballs()['async-classic']}`);
    fs.cpSync(path.join(__dirname, 'types'), project.path('src'), { recursive: true });
  });

  for (const version of Object.keys(COMPILERS)) {
    // TypeScript 7 has dropped the old resolution.
    for (const [name, options] of Object.entries(RESOLUTIONS).filter(
      ([key]) => key !== 'node' || version < 7,
    )) {
      it(`infer, and reject wrong uses, under TypeScript ${version} with ${name} resolution`, () => {
        compile(
          version,
          { ...options, ...(name === 'node' && version === '6' && { ignoreDeprecations: '6.0' }) },
          // 5.1 infers less closely what the tasks of `auto` give.
          fs
            .readdirSync(project.path('src'))
            .filter((file) => version !== '5.1' || file !== 'inference.ts')
            .map((file) => `src/${file}`),
        );
      });
    }
  }

  for (const [entry, folder] of Object.entries({
    'async-classic/v1': tool('types-async1'),
    'async-classic/v2': tool('types-async2'),
    'async-classic': path.join(root, 'node_modules/@types/async'),
  })) {
    it(`of ${entry} have every type that @types/async has for that major`, () => {
      const theirs = fs.readFileSync(path.join(folder, 'index.d.ts'), 'utf8');
      // `Async` is the type of the module itself.
      const names = [...theirs.matchAll(/^(?:export )?(?:interface|type) (?!Async\b)(\w+)/gm)].map(
        (match) => match[1],
      );
      expect(names.length).to.be.above(10);
      project.write({ 'names.ts': `export type { ${names} } from '${entry}';` });
      compile(6, { module: 'node16' }, ['names.ts']);
    });
  }

  it('name the step of a waterfall that does not fit', () => {
    const steps = '[async () => 1, async (n: number) => n, async (text: string) => text]';
    for (const callback of ['', ', () => {}']) {
      project.write({ 'misfit.ts': `import async from 'async'; async.waterfall(${steps}${callback});` });
      expect(errorsOf(6, { module: 'node16' }, ['misfit.ts'])).to.include(
        'step 3 of waterfall does not take the results of the step before it',
      );
    }
  });

  it('take a program that @types/async takes', () => {
    const paths = { async: [path.join(root, 'node_modules/@types/async/index.d.ts')] };
    compile(6, { module: 'node16', paths }, ['src/written-for-async.ts']);
  });
});
