'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { expect } = require('chai');
const { Project, tarballs } = require('../test/support/project');
const { load } = require('./installed');

const ZIPPED = '21 hello file 19; 0';
const PROGRAMS = [
  // winston waits for the console to finish, which it never does.
  {
    name: 'winston',
    file: 'winston.js',
    major: 3,
    prints: 'rotated: first; uncaughtException: crash',
    hang: /each at .*exception-handler.js:\d+:\d+\n +item 0/,
  },
  { name: 'archiver', file: 'archiver.js', major: 3, prints: ZIPPED },
  { name: 'archiver3', file: 'archiver.js', major: 2, prints: ZIPPED },
  {
    name: 'nconf',
    file: 'nconf.js',
    major: 1,
    prints: '{"db":{"pool":{"idle":5,"size":1},"host":"a"},"debug":true} null 1',
  },
  // nedb leaves its waterfalls through an outer callback, so they truly never end.
  {
    name: 'nedb',
    file: 'nedb.js',
    major: 0,
    prints: 'null Cy2,Ada4',
    hang: /waterfall \(v0\) at .*datastore.js:265:9\n +step 1 has not/,
  },
];

/** A preload that says at exit whether any file of async itself was loaded. */
const WITNESS = `process.on('exit', () => require('fs').writeFileSync('original', String(Object.keys(require.cache).some((file) => {
  const [, folder] = /^(.*[/]node_modules[/]async)[/]/.exec(file) || [];
  return folder && require(folder + '/package.json').name === 'async';
}))));`;

for (const { name, file, major, prints, hang = /^$/ } of PROGRAMS) {
  describe(`${name}, on async ${major}`, () => {
    function run(folder, preload, env) {
      const project = new Project({ 'witness.js': WITNESS });
      const flags = [
        '-r',
        './witness.js',
        ...(preload ? ['-r', load.resolve(`async-classic/${preload}`)] : []),
      ];
      const outcome = project.attempt(process.execPath, [...flags, path.join(folder, file), name], env);
      expect([outcome.stdout.trim(), outcome.status], outcome.stderr).to.eql([prints, 0]);
      return { ...outcome, read: (made) => JSON.parse(fs.readFileSync(project.path(made))) };
    }
    const here = path.join(__dirname, 'programs');

    it('does through both preloads what it does on async itself', () => {
      expect(run(here).read('original')).to.equal(true);
      for (const preload of ['register', 'exact/register'])
        expect(run(here, preload).read('original')).to.equal(false);
    });

    it('does the same under debug, which reports its call sites', () => {
      const { read, stderr } = run(here, 'debug', { ASYNC_CLASSIC_REPORT: 'report.json' });
      const sites = read('report.json').sites.filter((site) => site.file.includes(`node_modules/${name}/`));
      expect([...new Set(sites.map((site) => site.major))]).to.eql([major]);
      for (const site of sites) {
        const line = fs.readFileSync(site.file, 'utf8').split('\n')[site.line - 1];
        expect(line).to.match(/async|queue/i);
      }
      expect(stderr).to.match(hang);
    });

    if (major === 3) {
      it('works with the package installed as async', () => {
        const project = new Project({
          'package.json': {
            dependencies: {
              [name]: require('./package.json').devDependencies[name],
              async: `file:${tarballs()['async-classic']}`,
            },
            overrides: { async: '$async' },
          },
        }).install();
        fs.copyFileSync(path.join(here, file), project.path(file));
        expect(run(project.folder).read('original')).to.equal(false);
      });
    }
  });
}
