'use strict';
const fs = require('node:fs');
const vm = require('node:vm');
const { gzipSync } = require('node:zlib');
const acorn = require('acorn');
const { expect } = require('chai');
const esbuild = require('esbuild');
const { Project, command, root, tool } = require('../support/project');

const FILES = {
  '0.2.10': ['lib/async.js'],
  '1.5.2': ['lib/async.js', 'dist/async.js', 'dist/async.min.js'],
  '2.6.4': ['dist/async.js', 'dist/async.min.js'],
  '3.2.0': ['dist/async.js', 'dist/async.min.js'],
  '3.2.6': ['dist/async.js', 'dist/async.min.js'],
};

function swapped(version, files) {
  const project = new Project(files).install(`async@${version}`);
  const published = fs.readdirSync(project.path('node_modules/async'), { recursive: true });
  project.run(command(), ['swap', '--write']);
  return Object.assign(project.install(), { published });
}

for (const [version, builds] of Object.entries(FILES)) {
  describe(`the stand-in for async ${version}`, () => {
    let project;
    const pathOf = (file) => project.path(`node_modules/async/${file}`);
    before(() => (project = swapped(version)));

    it('has the modules of the release, in at most 1 MB', () => {
      const modules = project.published.filter((file) => /^((dist|lib)\/)?[\w.]+\.m?js$/.test(file));
      expect(modules.filter((file) => !fs.existsSync(pathOf(file)))).to.eql([]);
      const sizes = fs
        .readdirSync(pathOf(''), { recursive: true })
        .map((file) => fs.statSync(pathOf(file)).size);
      expect(sizes.reduce((sum, size) => sum + size)).to.be.below(1_000_000);
      expect(require(pathOf('package.json')))
        .to.include({ version })
        .and.have.property('standInBy');
    });

    it('works in a script tag', () => {
      for (const file of builds) {
        const text = fs.readFileSync(pathOf(file), 'utf8');
        acorn.parse(text, { ecmaVersion: 5 });
        const window = vm.createContext({ setTimeout });
        vm.runInContext(`var window = this, self = this;\n${text}`, window);
        let doubled;
        window.async.map(
          [1, 2],
          (n, done) => done(null, n * 2),
          (_error, results) => (doubled = [...results]),
        );
        expect(doubled, file).to.eql([2, 4]);
      }
    });

    it('is another object in each copy', () => {
      fs.cpSync(pathOf(''), project.path('inner/node_modules/async'), { recursive: true });
      const script = "require('async').mine = 1; require('./inner/node_modules/async').mine";
      expect(project.node('-p', script)).to.equal('undefined');
    });
  });
}

describe('a front end on the stand-in for async 3', () => {
  let project;
  before(() => {
    const main =
      "import { mapLimit } from 'async'; mapLimit([1, 2], 1, async (n) => n * 2).then(console.log);";
    project = swapped('3.2.6', {
      'main.js': main,
      'typed.ts':
        "import { mapLimit } from 'async'; export const all: Promise<number[]> = mapLimit([1], 1, async (n: number) => n);",
      'index.html': '<script type="module" src="/main.js"></script>',
    });
    fs.cpSync(`${root}/node_modules/@types/async`, project.path('node_modules/@types/async'), {
      recursive: true,
    });
  });

  it('bundles one function in at most 6 kB', () => {
    const options = { entryPoints: ['main.js'], outfile: 'bundle.js', bundle: true, minify: true };
    esbuild.buildSync({ absWorkingDir: project.folder, ...options });
    expect(project.node('bundle.js')).to.equal('[ 2, 4 ]');
    expect(gzipSync(fs.readFileSync(project.path('bundle.js'))).length).to.be.below(6000);
  });

  it("works in Vite's build and dev server", () => {
    const script = `const vite = await import(${JSON.stringify(tool('vite/dist/node/index.js'))});
      const { output } = await vite.build({ logLevel: 'silent', build: { write: false, modulePreload: false } });
      await import('data:text/javascript,' + encodeURIComponent(output[0].code));
      const server = await (await vite.createServer({ logLevel: 'silent', server: { host: '127.0.0.1', port: 0 } })).listen();
      const get = async (path) => (await fetch(new URL(path, server.resolvedUrls.local[0]))).text();
      const main = await get('/main.js');
      const [, path] = /from "(.*?)"/.exec(main);
      const library = 'data:text/javascript,' + encodeURIComponent(await get(path));
      await import('data:text/javascript,' + encodeURIComponent(main.replace('"' + path + '"', () => JSON.stringify(library))));
      await server.close();`;
    expect(project.node('--input-type=module', '-e', script)).to.equal('[ 2, 4 ]\n[ 2, 4 ]');
  });

  it('keeps the types of @types/async', () => {
    expect(
      project.node(`${root}/node_modules/typescript/bin/tsc`, '--noEmit', '--strict', 'typed.ts'),
    ).to.equal('');
  });
});
