'use strict';
const fs = require('node:fs');
const { gzipSync } = require('node:zlib');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { withPackage, tool } = require('../support/project');

function webpack(name, project, env) {
  const script = `const config = { mode: 'production', entry: './app.js', output: { path: process.cwd(), filename: 'bundle.js' } };
    require(${JSON.stringify(tool(name))})(config, (error, stats) => {
      if (error || stats.hasErrors()) throw error || new Error(stats.toString());
    });`;
  project.run(process.execPath, ['-e', script], env);
}

const bundlers = {
  esbuild: ({ folder }) =>
    esbuild.buildSync({
      absWorkingDir: folder,
      entryPoints: ['app.js'],
      outfile: 'bundle.js',
      bundle: true,
      minify: true,
    }),
  'webpack 5': (project) => webpack('webpack', project),
  // It hashes with MD4.
  'webpack 4': (project) => webpack('webpack4', project, { NODE_OPTIONS: '--openssl-legacy-provider' }),
  Browserify: (project) => project.node(tool('browserify/bin/cmd.js'), 'app.js', '-o', 'bundle.js'),
};

describe('a CommonJS bundle for browsers', () => {
  let project;
  before(() => (project = withPackage()));

  function expectToRun(bundler, series) {
    project.write({
      'app.js': `${series}([function (done) { done(null, 'ran'); }], function (error, results) { console.log(results[0]); });`,
    });
    fs.rmSync(project.path('bundle.js'), { force: true });
    bundlers[bundler](project);
    expect(project.node('bundle.js')).to.equal('ran');
  }

  for (const bundler of ['esbuild', 'webpack 5']) {
    it(`from ${bundler} holds one required function without the others`, () => {
      expectToRun(bundler, "require('async-classic/series')");
      expect(gzipSync(fs.readFileSync(project.path('bundle.js'))).length).to.be.below(7500);
    });
  }

  for (const bundler of Object.keys(bundlers)) {
    for (const series of [
      "require('async-classic').series",
      "require('async-classic/series')",
      "require('async-classic/v2/series')",
      "require('async-classic/exact/v3').series",
      "require('async-classic/exact/v0').series",
    ]) {
      it(`from ${bundler} runs ${series}`, () => expectToRun(bundler, series));
    }
  }
});
