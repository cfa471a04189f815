'use strict';
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const { expect } = require('chai');
const { App, MANIFEST } = require('../support/app');
const { command, withPackage, root, tool } = require('../support/project');

const saving = (name) => `exports.${name} = function (rows, callback) {
  async.each(rows, function (row, next) {
    db.put(row, next);
  }, callback);
};
`;
const SOURCE = `var async = require('async');\nvar db = require('db');\n\n${saving('save')}`;
const LEFT = `\nasync.each([], print, print);\nprint('started');\n`;

describe('async-classic migrate', () => {
  it('prints a diff and the sites that are left, and changes nothing', () => {
    const app = new App({ 'a.js': SOURCE + LEFT });
    const { status, stdout } = app.migrate();
    expect(status).to.equal(0);
    expect(stdout).to.include("+var async = require('async-classic/v2');");
    expect(stdout).to.match(/left a\.js:10 each: this call of async does not end .*; await it by hand/);
    expect(stdout).to.include('1 file would change, and 1 of 1 functions and 1 of 2 calls of async');
    expect(app.read('a.js')).to.equal(SOURCE + LEFT);
  });

  it('ends with the lines that hold back the most, and lists every place only on request', () => {
    const caller = (name) =>
      `exports.${name} = (cb) => twice((err, n) => { if (err) return cb(err); cb(null, n + 1); });\n`;
    const twice = 'exports.twice = twice; function twice(cb) {\n  cb(null, 1);\n  cb(null, 2);\n}\n';
    const app = new App({ 'a.js': twice + [...'abc'].map(caller).join('') });
    expect(app.migrate().stdout)
      .to.match(
        /--unsafe would add 3 functions[^]*\n +3 {2}a\.js:2 a callback may be called twice.*\n +1 {2}a\.js:2 its callback is not/,
      )
      .and.not.match(/^left /m);
    expect(app.migrate('--all').stdout.match(/^left /gm)).to.have.length(4);
  });

  it('accepts the doubts about one function by a comment', () => {
    const doubted = `${SOURCE}exports.save([], function () { this.end(); });\n`;
    const app = new App({
      'a.js': doubted,
      'b.js': doubted.replace('exports.save =', '// async-classic-convert\n$&'),
    });
    expect(app.report().changed).to.eql(['b.js']);
  });

  it('fails --check --baseline only when something has grown', () => {
    const app = new App({ 'a.js': SOURCE });
    app.migrate('--baseline', 'left.json');
    expect(app.migrate('--check', '--baseline', 'left.json').status).to.equal(0);
    const { status, stdout } = app.write({ 'b.js': SOURCE }).migrate('--check', '--baseline', 'left.json');
    expect([status, stdout]).to.eql([
      1,
      'Since left.json, callbacks have grown from 1 to 2, and imports of async have grown from 1 to 2.\n',
    ]);
  });

  it('passes over a large file of data within a small heap, and names the code that would not fit', () => {
    const rows = Array.from({ length: 100_000 }, (_, id) => `{ id: ${id}, tags: ['a', 'b'], n: 1 },`).join(
      '\n',
    );
    const app = new App({
      'a.js': SOURCE,
      'data.js': `module.exports = [\n${rows}\n];\n`,
      'code.js': `exports.all = () => [\n${rows}\n];\n`,
    });
    const { changed, skipped } = JSON.parse(
      app.node('--max-old-space-size=256', command(), 'migrate', '--json'),
    );
    expect([changed, skipped.map(({ file }) => file)]).to.eql([['a.js'], ['code.js']]);
    expect(skipped[0].reason).to.include('would not fit in memory');
  });

  it("runs the fixes of the project's ESLint", () => {
    const app = new App({
      'eslint.config.js': "module.exports = [{ rules: { 'object-curly-spacing': 'error' } }];",
      'a.js': SOURCE,
    });
    fs.mkdirSync(app.path('node_modules'));
    fs.symlinkSync(`${root}/node_modules/eslint`, app.path('node_modules/eslint'));
    app.migrate('a.js', '--write');
    expect(app.read('a.js')).to.include('{cbToPromiseAll, nodeifyVoid}');
  });

  it('says that the compile check did not run under TypeScript 7', () => {
    const app = new App({ 'a.ts': SOURCE });
    fs.mkdirSync(app.path('node_modules'));
    fs.symlinkSync(tool('typescript7'), app.path('node_modules/typescript'));
    expect(app.report().warnings.join()).to.include('The compile check did not run');
  });

  it('reads the whole project, and changes only the paths that it is given', () => {
    const app = new App({
      'a/a.js': SOURCE,
      'b/b.js': SOURCE,
      'c/c.js': SOURCE,
      'main.js': "require('./b/b').save([], function () { this.end(); });",
    });
    expect(app.report('a', 'b', '--write').changed).to.eql(['a/a.js']);
  });

  it("follows the project's Prettier", () => {
    const app = new App({ '.prettierrc': { printWidth: 40, useTabs: true }, 'a.js': SOURCE });
    fs.mkdirSync(app.path('node_modules'));
    fs.symlinkSync(`${root}/node_modules/prettier`, app.path('node_modules/prettier'));
    const prettier = (flag) => app.node('node_modules/prettier/bin/prettier.cjs', flag, 'a.js');
    prettier('--write');
    expect(app.report('--write').changed).to.eql(['a.js']);
    prettier('--check');
  });

  it('colours a diff that is piped only on request, in CI too', () => {
    const app = new App({ 'a.js': SOURCE });
    const isColoured = (env) => app.run(command(), ['migrate'], env).includes('\u001b[32m+');
    expect(isColoured({ FORCE_COLOR: '1' })).to.equal(true);
    expect(isColoured({ FORCE_COLOR: '0' })).to.equal(false);
    expect(isColoured({ CI: 'true' })).to.equal(false);
  });

  it('fails --check until --write has run, and names the lines of the new text', () => {
    const app = new App({ 'a.js': SOURCE + LEFT });
    expect(app.migrate('--check').status).to.equal(1);
    const { written, changed, left } = app.report('--write');
    expect({ written, changed }).to.eql({ written: true, changed: ['a.js'] });
    expect(app.read('a.js').split('\n')[left[0].line - 1]).to.equal('async.each([], print, print);');
    expect(app.migrate('--check').status).to.equal(0);
    expect(app.report('--write').changed).to.eql([]);
  });

  it('goes by the async that each file loads', () => {
    const app = new App({
      'a.js': SOURCE,
      'old/a.js': SOURCE,
      'old/node_modules/async/package.json': { name: 'async', version: '0.2.10' },
    });
    app.migrate('--write');
    expect(app.read('a.js')).to.include("'async-classic/v2'");
    expect(app.read('old/a.js')).to.include("'async-classic/v0.2'");
  });

  it('goes by the newest release in the range, unless an earlier one is installed', () => {
    const files = { 'package.json': { dependencies: { async: '^2.1.4' } }, 'a.js': SOURCE };
    expect(new App(files).report().changed).to.eql(['a.js']);
    const installed = { 'node_modules/async/package.json': { name: 'async', version: '2.1.4' } };
    const { changed, left } = new App({ ...files, ...installed }).report();
    expect(changed).to.eql([]);
    expect(left[0].reason).to.match(/its release of async .*; update async to .*2\.6\.4/);
  });

  it('passes over ignored files and node_modules, and says why it skips others', () => {
    const app = new App({
      '.gitignore': 'build/\n*.gen.js\n',
      'src/.gitignore': '!kept.gen.js\n',
      'src/kept.gen.js': SOURCE,
      'src/lost.gen.js': SOURCE,
      'build/a.js': SOURCE,
      'node_modules/x/a.js': SOURCE,
      'a.min.js': SOURCE,
      'broken.js': `${SOURCE}}`,
      'huge.js': SOURCE + '\n'.repeat(5_000_000),
    });
    const { changed, skipped } = app.report();
    expect(changed).to.eql(['src/kept.gen.js']);
    expect(skipped.map(({ file, reason }) => `${file}: ${reason}`)).to.eql([
      'a.min.js: it is minified',
      'broken.js: it does not parse: Unexpected token (9:0)',
      'huge.js: it is larger than 5 MB',
    ]);
  });

  it('does not guess a major, and refuses a path that is not there', () => {
    const app = new App({ 'package.json': { dependencies: { async: '*' } }, 'a.js': SOURCE });
    expect(app.report().skipped[0].reason).to.match(/install the dependencies first/);
    expect(app.migrate('nowhere')).to.include({
      status: 2,
      stderr: 'async-classic: migrate: there is no nowhere\n',
    });
  });

  it('refuses a package.json that is broken', () => {
    const { status, stderr } = new App({ 'package.json': '{ "main": "a.js", }', 'a.js': SOURCE }).migrate();
    expect(status).to.equal(2);
    expect(stderr).to.include('package.json is broken');
  });

  const LAYOUTS = {
    'CRLF': (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    'CR alone': (text) => Buffer.from(text.replaceAll('\n', '\r')),
    'a BOM': (text) => Buffer.from(`\uFEFF${text}`),
    'a shebang': (text) => Buffer.from(`#!/usr/bin/env node\n${text}`),
    'tabs': (text) => Buffer.from(text.replaceAll('  ', '\t')),
    'Latin-1': (text) => Buffer.from(text.replace('put(row', "put('é' + row"), 'latin1'),
    'no last line break': (text) => Buffer.from(text.trimEnd()),
  };
  for (const [name, layOut] of Object.entries(LAYOUTS)) {
    it(`keeps ${name}, and the file's mode`, () => {
      const app = new App({ 'plain.js': SOURCE });
      fs.writeFileSync(app.path('a.js'), layOut(SOURCE), { mode: 0o755 });
      expect(app.report('--write').changed).to.eql(['a.js', 'plain.js']);
      expect(app.read('a.js', 'latin1')).to.equal(layOut(app.read('plain.js')).toString('latin1'));
      expect(fs.statSync(app.path('a.js')).mode & 0o100).to.equal(0o100);
    });
  }

  it('writes TypeScript that still compiles under strict', () => {
    const app = withPackage({
      'a.ts': `import async from 'async-classic';
type Done<Result = void> = (error?: Error | null, result?: Result) => void;
function put(row: string, done: Done<number>): void {
  setTimeout(() => done(null, row.length), 1);
}
export const save = (rows: string[], callback: Done<number>): void => {
  let last = 0;
  async.eachSeries(rows, (row, next) => {
    put(row, (err, id) => {
      if (err) return next(err);
      last = id!;
      next();
    });
  }, (err) => {
    if (err) return callback(err);
    callback(null, last);
  });
};
save(['a'], (error, id) => {
  if (error) throw error;
  id?.toFixed();
});
`,
    });
    const compile = () =>
      app.node(
        `${root}/node_modules/typescript/bin/tsc`,
        '--strict',
        '--noEmit',
        '--module',
        'nodenext',
        'a.ts',
      );
    compile();
    expect(app.run(command(), ['migrate', '--write'])).to.include('1 of 1 calls');
    compile();
  });

  it('leaves TypeScript that would no longer compile, by the compiler of the project', () => {
    const app = withPackage({
      'tsconfig.json': { compilerOptions: { strict: true, module: 'nodenext', types: [] } },
      'a.ts': `type Done<Result> = (error: Error | null, result?: Result) => void;
declare const db: { get(id: number, done: Done<string>): void; get(ids: number[], all: true, done: Done<string[]>): void };
declare function count(done: Done<number>): void;
export const one = (id: number, cb: Done<number>): void => db.get(id, (err, row) => cb(err, row?.length));
export const twice = (cb: Done<number>): void => count((err, n) => (err ? cb(err) : cb(null, n! * 2)));
`,
    });
    fs.symlinkSync(`${root}/node_modules/typescript`, app.path('node_modules/typescript'));
    const { left } = JSON.parse(app.run(command(), ['migrate', '--write', '--json']));
    expect(left.map((each) => [each.function, each.reason.split(';')[0]])).to.eql([
      ['one', 'it would no longer compile'],
    ]);
    expect(left[0].reason).to.match(/Argument of type|Expected \d+ arguments/);
    expect(fs.readFileSync(app.path('a.ts'), 'utf8')).to.include('twice(): Promise<number>');
    app.node('node_modules/typescript/bin/tsc', '--noEmit');
  });

  it('converts more with --unsafe, and lists the places to review', () => {
    const app = new App({ 'a.js': `${SOURCE}exports.save([], function () { this.end(); });\n` });
    expect(app.report()).to.deep.include({ changed: [], unsafe: { functions: 1, calls: 1 } });
    const { changed, review } = app.report('--unsafe');
    expect([changed, review.map(({ cause }) => cause)]).to.eql([['a.js'], ['a.js:9']]);
  });

  it('passes over what --exclude names, skips a bundle, and warns of an old Node', () => {
    const app = new App({
      'package.json': { ...MANIFEST, engines: { node: '>=4' } },
      'a.js': SOURCE,
      'vendor/b.js': SOURCE,
      'bundle.js': `/******/ // webpackBootstrap\n${SOURCE}`,
    });
    const { changed, skipped, warnings } = app.report('--exclude', 'vendor');
    expect([changed, skipped]).to.eql([['a.js'], [{ file: 'bundle.js', reason: 'it is a bundle' }]]);
    expect(warnings[0]).to.include('allows Node 4');
  });

  it('follows imports through package.json and tsconfig.json, and reads bin/www', () => {
    const caller = (request) => `const a = require('${request}');\nexports.run = (cb) => a.save([], cb);\n`;
    const app = new App({
      'package.json': { ...MANIFEST, imports: { '#store': './a.js' } },
      'tsconfig.json': { compilerOptions: { paths: { '@app/*': ['./*'] } } },
      'a.js': SOURCE,
      'b.js': caller('#store'),
      'c.js': caller('@app/a'),
      'bin/www': caller('../a'),
    });
    app.migrate('--write');
    for (const file of ['b.js', 'c.js', 'bin/www']) expect(app.read(file)).to.include('await a.save([])');
  });

  for (const signal of ['SIGINT', 'SIGKILL']) {
    it(`changes all files or none when ${signal} comes between two of them`, () => {
      const interrupting = `const fs = require('fs'), { renameSync } = fs;
        fs.renameSync = (from, to) => (renameSync(from, to), to.endsWith('a.js') && process.kill(process.pid, '${signal}'));`;
      const app = new App({ 'a.js': SOURCE, 'b.js': SOURCE, '.signal.cjs': interrupting });
      app.attempt(process.execPath, ['-r', './.signal.cjs', command(), 'migrate', '--write']);
      expect(app.report().changed).to.eql(signal === 'SIGINT' ? [] : ['a.js', 'b.js']);
      expect(app.read('a.js')).to.equal(app.read('b.js'));
      expect(fs.readdirSync(app.folder).filter((name) => name.includes('async-classic'))).to.eql([]);
    });
  }

  describe('--verify', () => {
    const files = () => ({
      'a.js': `${SOURCE}\n${saving('fussy')}\n${saving('other')}`,
      'b.js': SOURCE,
    });

    it('reverts just the rewrite that makes the command fail', () => {
      const app = new App(files());
      const { left, calls } = app.report('--verify', 'grep -q "fussy = function" a.js');
      expect(app.read('a.js')).to.include(saving('fussy'));
      expect(calls).to.eql({ total: 4, rewritten: 3 });
      expect(left).to.have.length(1);
      expect(left[0].reason).to.match(/--verify fails with it/);
    });

    it('keeps the callers of that function, and shows what the command printed', () => {
      const caller = `const a = require('./a');\nconst db = require('db');\nexports.run = (cb) => a.fussy([], (err) => { if (err) return cb(err); db.close(cb); });\n`;
      const app = new App({ ...files(), 'c.js': caller });
      const { stderr } = app.migrate('--verify', 'grep -q "fussy = function" a.js || ! echo "1 failing"');
      expect(stderr).to.match(/fails once the function at a\.js:\d+ is converted:\n {2}1 failing/);
      expect(app.read('c.js')).to.include('await aAsync.fussy([])');
      expect(app.read('a.js')).to.include(saving('fussy'));
    });

    it('lists the functions that the command did not run', () => {
      const size = (name) =>
        `exports.${name} = (cb) => fs.stat('.', (err, stats) => cb(err, stats && stats.size));\n`;
      const app = withPackage({ 'a.js': `const fs = require('fs');\n${size('used')}${size('unused')}` });
      const output = app.run(command(), [
        'migrate',
        '--json',
        '--verify',
        `node -e "require('./a').used(String)"`,
      ]);
      expect(JSON.parse(output).untested.map((each) => each.function)).to.eql(['unused']);
    });

    it('lists them through the output of tsc', () => {
      const size = (name) =>
        `export function ${name}(cb: (err: Error | null, n?: number) => void): void {\n  stat((err, n) => (err ? cb(err) : cb(null, n + 1)));\n}\n`;
      const app = withPackage({
        '.gitignore': 'out',
        'tsconfig.json': { compilerOptions: { module: 'nodenext', outDir: 'out', types: [] } },
        'a.ts': `declare const setImmediate: Function;\nconst stat = (done: (err: Error | null, n: number) => void): void => setImmediate(done, null, 1);\n${size('used')}${size('unused')}`,
      });
      const test = `node ${root}/node_modules/typescript/bin/tsc && node -e "require('./out/a').used(String)"`;
      const { untested } = JSON.parse(app.run(command(), ['migrate', '--json', '--verify', test]));
      expect(untested.map((each) => each.function)).to.eql(['unused']);
    });

    it('stops if async-classic is not installed', () => {
      const app = new App({
        'a.js':
          "const fs = require('fs');\nexports.size = (cb) => fs.stat('.', (err, stats) => cb(err, stats && stats.size));\n",
      });
      const { status, stderr } = app.migrate('--verify', 'node a.js');
      expect([status, stderr.includes('async-classic, which is not installed')]).to.eql([2, true]);
      expect(app.read('a.js')).to.not.include('await');
    });

    it('leaves the tests as they are if the command passes though one fails', () => {
      const spec =
        "const fs = require('fs');\nit('reads', (done) => {\n  fs.stat('.', (err) => {\n    if (err) return done(err);\n    done();\n  });\n});\n";
      const app = withPackage({
        'package.json': { private: true },
        'run.js': "global.it = (title, test) => test(() => {})?.catch(() => {});\nrequire('./spec');\n",
        'spec.js': spec,
      }).write({ 'node_modules/mocha/package.json': { version: '10.0.0' } });
      const { left } = JSON.parse(
        app.run(command(), ['migrate', 'spec.js', '--json', '--verify', 'node run.js']),
      );
      expect(left[0].reason).to.include('passes though a converted test fails');
      expect(fs.readFileSync(app.path('spec.js'), 'utf8')).to.equal(spec);
    });

    it('leaves a file whole if even its import makes the command fail', () => {
      const app = new App(files());
      expect(app.report('--verify', '! grep -q async-classic b.js').changed).to.eql(['a.js']);
      expect(app.read('b.js')).to.equal(SOURCE);
    });

    it('reverts a rewrite that makes the command hang', () => {
      const skipMinutes = `const real = setTimeout;
        let expire;
        process.on('SIGUSR2', () => expire());
        globalThis.setTimeout = (fn, ms, ...args) => {
          if (ms >= 60_000) expire = () => fn(...args);
          return real(fn, ms, ...args);
        };`;
      const app = new App({ ...files(), 'clock.cjs': skipMinutes });
      const hangOnceRewritten = 'if grep -q await b.js; then kill -USR2 $PPID; sleep 600; fi';
      const args = ['-r', './clock.cjs', command(), 'migrate', '--verify', hangOnceRewritten];
      app.run(process.execPath, args);
      expect(app.read('a.js')).to.include('await');
      expect(app.read('b.js')).to.include(saving('save'));
    });

    it('changes nothing if the command fails beforehand', () => {
      const app = new App(files());
      const { status, stderr } = app.migrate('--verify', 'false');
      expect(status).to.equal(2);
      expect(stderr).to.include('`false` fails before any rewrite');
      expect(app.read('b.js')).to.equal(SOURCE);
    });

    it('puts every file back when it is interrupted', async () => {
      const app = new App(files());
      const interruptOnceRewritten = 'if grep -q await b.js; then kill -INT $PPID; sleep 600; fi';
      const child = spawn(command(), ['migrate', '--verify', interruptOnceRewritten], { cwd: app.folder });
      expect(await once(child, 'exit')).to.eql([130, null]);
      for (const [file, text] of Object.entries(files())) expect(app.read(file)).to.equal(text);
    });
  });
});
