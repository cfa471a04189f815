// Which files are read, and which async each of them loads.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { sync as glob } from 'globby';
import ignore from 'ignore';
import { lt, minVersion, valid, validRange } from 'semver';
import { readJson } from '../json.js';
import { Problem } from '../problem.js';
import { manifestIn, rangeIn, type Manifest } from '../swap/installed.js';
import { newestSupported } from '../swap/left-alone.js';
import { Library } from './read/library.js';
import type { File } from './read/project.js';
import type { Source } from './read/source.js';
import { TextFile } from '../text-file.js';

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
    if (!rules.has(folder)) rules.set(folder, ignore().add(existsSync(path) ? new TextFile(path).text : ''));
    return rules.get(folder)!;
  };
  return (file) => {
    for (const folder of foldersUpFrom(dirname(file))) {
      const { ignored, unignored } = rulesIn(folder).test(relative(folder, file));
      if (ignored || unignored || existsSync(join(folder, '.git'))) return ignored;
    }
    return false;
  };
}

/** A program without an extension, such as bin/www. */
function isNodeScript(path: string): boolean {
  return (
    statSync(path).size < MAX_BYTES &&
    /^#!.*\bnode|\brequire\(['"]/.test(readFileSync(path, 'latin1').slice(0, 1000))
  );
}

/** `excluded` are patterns as in .gitignore, from the current folder. */
export function findFiles(paths: string[], excluded: string[] = []): string[] {
  const found = paths.flatMap((path) => {
    if (!existsSync(path)) throw new Problem(`migrate: there is no ${path}`);
    if (!statSync(path).isDirectory()) return [resolve(path)];
    const skipped = ['**/node_modules/**', '**/bower_components/**', '**/*.d.{ts,mts,cts}'];
    const options = { cwd: path, absolute: true, ignore: skipped, followSymbolicLinks: false };
    const scripts = glob('**/{bin,scripts}/*', options).filter(
      (file) => !extname(file) && isNodeScript(file),
    );
    return [...glob('**/*.{js,jsx,cjs,mjs,ts,tsx,cts,mts}', options), ...scripts];
  });
  const isIgnored = makeGitIgnore();
  const exclusions = ignore({ allowRelativePaths: true }).add(
    excluded.map((pattern) => pattern.replace(/^\.\//, '/')),
  );
  const isKept = (file: string): boolean => !isIgnored(file) && !exclusions.ignores(relative('', file));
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

export function readSource(path: string): TextFile {
  if (statSync(path).size > MAX_BYTES) throw new Problem(`it is larger than ${MAX_BYTES / 1e6} MB`);
  const file = new TextFile(path);
  const isMinified =
    /[.-]min\.[cm]?js$/.test(path) || file.text.length / file.text.split('\n').length > MINIFIED_LINE;
  if (isMinified) throw new Problem('it is minified');
  if (BUNDLED.test(file.text.slice(0, 5000))) throw new Problem('it is a bundle');
  return file;
}

/** Goes by the async that is installed, and failing that by what an install of the range in package.json would give. */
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

const installedNear = (path: string, name: string): string | undefined =>
  foldersUpFrom(dirname(path))
    .map((folder) => manifestIn(join(folder, 'node_modules', name))?.version)
    .find(Boolean);

const manifests = new Map<string, Manifest & { engines?: { node?: string } }>();

function manifestNear(path: string): Manifest & { engines?: { node?: string } } {
  const folder = dirname(path);
  if (!manifests.has(folder))
    manifests.set(folder, manifestIn(folder) ?? (folder === path ? {} : manifestNear(folder)));
  return manifests.get(folder)!;
}

/** `installedVersion` gives the version of the async that the file loads. */
export function fileOf(
  source: Source,
  isChosen: boolean,
  installedVersion = () => versionLoadedBy(source.path),
): File {
  const { engines, dependencies, devDependencies } = manifestNear(source.path);
  const range = typeof engines?.node === 'string' && validRange(engines.node);
  return {
    source,
    library: new Library(source, installedVersion),
    isChosen,
    oldestNode: () => (range && range !== '*' ? (minVersion(range)?.major ?? Infinity) : Infinity),
    dependsOn: (name) => name in { ...dependencies, ...devDependencies },
    awaitsTests: () => !lt(valid(installedNear(source.path, 'mocha')) ?? '1.18.0', '1.18.0'),
  };
}
