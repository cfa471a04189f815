// Which files are read, and which async each of them loads.
import { sync as glob } from 'globby';
import ignore from 'ignore';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { minVersion, valid, validRange } from 'semver';
import { readJson } from '../json.js';
import { cached } from '../maps.js';
import { Problem } from '../problem.js';
import { manifestIn, rangeIn, type Manifest } from '../swap/installed.js';
import { newestSupported } from '../swap/left-alone.js';
import { TextFile } from '../text-file.js';
import { Library } from './read/library.js';
import type { Environment, File } from './read/project.js';
import type { Source } from './read/source.js';

export const MAX_BYTES = 5_000_000;
const MINIFIED_LINE = 1000;
/** How the output of Browserify, webpack and esbuild begins. */
const BUNDLED =
  /^(\w+=)?\(function ?\(\)\{function \w\(|\(function e\(t,n,r\)|webpackBootstrap|webpackUniversalModuleDefinition|\bwebpackJsonp|\bwebpackChunk|var __commonJS =/m;

function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

/** Applies each .gitignore from a file's folder up to the root of its repository. The nearest that speaks of it decides. */
function makeGitIgnore(): (file: string) => boolean {
  const rules = new Map<string, ReturnType<typeof ignore>>();
  const rulesIn = (folder: string): ReturnType<typeof ignore> => {
    const path = join(folder, '.gitignore');
    return cached(rules, folder, () => ignore().add(existsSync(path) ? new TextFile(path).text : ''));
  };
  return (file) => {
    for (const folder of foldersUpFrom(dirname(file))) {
      const { ignored, unignored } = rulesIn(folder).test(relative(folder, file));
      if (ignored || unignored || existsSync(join(folder, '.git'))) return ignored;
    }
    return false;
  };
}

/** `patterns` are as in .gitignore, from the current folder. */
export function matcherOf(patterns: string[]): (path: string) => boolean {
  const rules = ignore({ allowRelativePaths: true }).add(
    patterns.map((pattern) => pattern.replace(/^\.\//, '/')),
  );
  return (path) => rules.ignores(relative('', path));
}

/** A program without an extension, such as bin/www. */
function isNodeScript(path: string): boolean {
  return (
    statSync(path).size < MAX_BYTES &&
    /^#!.*\bnode|\brequire\(['"]/.test(readFileSync(path, 'latin1').slice(0, 1000))
  );
}

const CODE = '**/*.{js,jsx,cjs,mjs,ts,tsx,cts,mts}';
/** These may hold code too, which is not parsed. */
export const OTHER_CODE = '**/*.{vue,svelte,astro,marko,mdx,html,htm,coffee,litcoffee,ls,es6,es,jake}';

interface Search {
  pattern?: string;
  /** Whether to look into folders such as .github too. */
  withHidden?: boolean;
}

/** `excluded` are patterns as in .gitignore, from the current folder. */
export function findFiles(
  paths: string[],
  excluded: string[],
  { pattern = CODE, withHidden = false }: Search = {},
): string[] {
  const found = paths.flatMap((path) => {
    if (!existsSync(path)) throw new Problem(`migrate: there is no ${path}`);
    if (!statSync(path).isDirectory()) return [resolve(path)];
    const skipped = [
      '**/{node_modules,bower_components,.git,.yarn,.async-classic}/**',
      '**/.pnp.*',
      '**/*.d.{ts,mts,cts}',
    ];
    const options = {
      cwd: path,
      absolute: true,
      ignore: skipped,
      followSymbolicLinks: false,
      dot: withHidden,
    };
    const scripts = pattern === CODE ? glob('**/{bin,scripts}/*', options) : [];
    return [...glob(pattern, options), ...scripts.filter((file) => !extname(file) && isNodeScript(file))];
  });
  const isIgnored = makeGitIgnore();
  const isExcluded = matcherOf(excluded);
  const isKept = (file: string): boolean => !isIgnored(file) && !isExcluded(file);
  return [...new Set(found.filter(isKept).map((file) => realpathSync(file)))].sort();
}

/** The folder whose code may call that in each path: the outermost package around it, within its repository. */
export function projectRootsOf(paths: string[]): string[] {
  const roots = paths.map((path) => {
    const folders = foldersUpFrom(statSync(path).isDirectory() ? resolve(path) : dirname(resolve(path)));
    const top = folders.findIndex(
      (folder) => existsSync(join(folder, '.git')) || basename(dirname(folder)) === 'node_modules',
    );
    // Without its manifest, the package's exports would seem to be private.
    const nearest = folders.map((folder) => join(folder, 'package.json')).find(existsSync);
    if (nearest) readJson(new TextFile(nearest));
    const packages = folders.slice(0, top + 1 || undefined).filter((folder) => manifestIn(folder));
    return (top < 0 ? packages[0] : packages.at(-1)) ?? folders[0];
  });
  return [...new Set(roots)];
}

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\/.*|\/\*[^]*?\*\//g;
/** Reading a file takes about this much memory for each of its tokens. */
const BYTES_PER_TOKEN = 700;

/** Whether a text has no function, no call and no import, and so is plain data. */
export const isData = (text: string): boolean =>
  !/[(`]|=>|\b(import|from|class)\b/.test(text.replace(STRING_OR_COMMENT, '""'));

export const memoryFor = (text: string): number =>
  (text.replace(STRING_OR_COMMENT, '_').match(/[\w$]+|[^\s\w$;,)\]}]/g)?.length ?? 0) * BYTES_PER_TOKEN;

/** What the files of a project may take together. The rest is for following their calls. */
export function memoryForFiles(): number {
  const limit = Math.min(getHeapStatistics().heap_size_limit, process.constrainedMemory?.() || Infinity);
  return limit * 0.6;
}

export function readSource(path: string): TextFile {
  if (statSync(path).size > MAX_BYTES) throw new Problem(`it is larger than ${MAX_BYTES / 1e6} MB`);
  const file = new TextFile(path);
  const isMinified =
    /[.-]min\.[cm]?js$/.test(path) || file.text.length / file.text.split('\n').length > MINIFIED_LINE;
  if (isMinified && !isData(file.text)) throw new Problem('it is minified');
  if (BUNDLED.test(file.text.slice(0, 5000))) throw new Problem('it is a bundle');
  return file;
}

/** The async that is installed, or else the one that an install of the range in package.json would give. */
export function versionLoadedBy(path: string): string {
  const folders = foldersUpFrom(dirname(path));
  for (const folder of folders) {
    const version = manifestIn(join(folder, 'node_modules/async'))?.version;
    if (version) return version;
  }
  const range = folders.map((folder) => rangeIn(manifestIn(folder) ?? {})).find(Boolean) ?? '';
  if (/^[~^=]? *v?\d[\w.-]*$/.test(range) && validRange(range))
    return newestSupported(range) ?? minVersion(range)!.version;
  throw new Problem('it is not known which async it loads; install the dependencies first');
}

type Package = Manifest & { type?: string; engines?: { node?: string }; eslintConfig?: unknown };

function newestSyntaxIn(folders: string[]): number {
  const texts = folders.flatMap((folder) => [
    ...[
      '.eslintrc',
      ...['json', 'js', 'cjs', 'yml', 'yaml'].map((ending) => `.eslintrc.${ending}`),
      ...['js', 'cjs', 'mjs'].map((ending) => `eslint.config.${ending}`),
    ]
      .map((name) => join(folder, name))
      .filter(existsSync)
      .map((path) => readFileSync(path, 'latin1')),
    JSON.stringify((manifestIn(folder) as Package | undefined)?.eslintConfig ?? ''),
  ]);
  const version = Number(/ecmaVersion["']?\s*:\s*(\d+)/.exec(texts.join())?.[1] ?? Infinity);
  // ESLint also takes the number of an edition, such as 8 for 2017.
  return version < 2000 ? version + 2009 : version;
}

const environments = new Map<string, Environment>();

function environmentIn(folder: string): Environment {
  const manifest: Package | undefined = manifestIn(folder);
  if (!manifest && dirname(folder) !== folder) return environmentOf(folder);
  const { engines, dependencies, devDependencies, type } = manifest ?? {};
  const folders = foldersUpFrom(folder);
  const lowestOf = (range: unknown) =>
    typeof range === 'string' && validRange(range) && range !== '*' ? minVersion(range) : undefined;
  const ranges = { ...devDependencies, ...dependencies };
  const versions = new Map<string, string | undefined>();
  const findVersion = (name: string): string | undefined =>
    folders.map((each) => valid(manifestIn(join(each, 'node_modules', name))?.version)).find(Boolean) ??
    lowestOf(ranges[name])?.version;
  return {
    oldestNode: lowestOf(engines?.node)?.major ?? Infinity,
    newestSyntax: newestSyntaxIn(folders),
    isEsModule: type === 'module',
    dependsOn: (name) => Object.hasOwn(ranges, name),
    versionOf: (name) => (versions.has(name) ? versions : versions.set(name, findVersion(name))).get(name),
  };
}

export function environmentOf(path: string): Environment {
  const folder = dirname(path);
  return cached(environments, folder, () => environmentIn(folder));
}

/** `installedVersion` gives the version of the async that the file loads. */
export function fileOf(
  source: Source,
  isChosen: boolean,
  installedVersion = () => versionLoadedBy(source.path),
): File {
  return {
    source,
    library: new Library(source, installedVersion),
    isChosen,
    environment: environmentOf(source.path),
  };
}
