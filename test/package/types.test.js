'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { withPackage, tarballs, root } = require('../support/project');

const COMPILERS = {
  5: path.join(__dirname, 'tools/node_modules/typescript5/bin/tsc'),
  6: path.join(root, 'node_modules/typescript/bin/tsc'),
  7: path.join(__dirname, 'tools/node_modules/typescript7/bin/tsc'),
};
const RESOLUTIONS = {
  node16: { module: 'node16' },
  bundler: { module: 'preserve', moduleResolution: 'bundler' },
  node: { module: 'commonjs', moduleResolution: 'node10', esModuleInterop: true },
};

describe('the declarations', () => {
  let project;
  const compile = (version, compilerOptions, include) => {
    const shared = {
      strict: true,
      noEmit: true,
      target: 'es2022',
      types: ['node'],
      typeRoots: [path.join(root, 'node_modules/@types')],
    };
    project.write({ 'tsconfig.json': { compilerOptions: { ...shared, ...compilerOptions }, include } });
    const { stdout, status } = project.attempt(process.execPath, [COMPILERS[version]]);
    expect([stdout, status]).to.eql(['', 0]);
  };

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
          ['src'],
        );
      });
    }
  }

  it('take a program that @types/async takes', () => {
    const paths = { async: [path.join(root, 'node_modules/@types/async/index.d.ts')] };
    compile(6, { module: 'node16', paths }, ['src/written-for-async.ts']);
  });
});
