// Which file of the project a `require` or an `import` loads, and which files a package publishes.
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { CachedInputFileSystem, create, type ResolveFunction } from 'enhanced-resolve';
import { createPathsMatcher, getTsconfig, type TsConfigResult } from 'get-tsconfig';
import { manifestIn, type Manifest } from '../../swap/installed.js';

const EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx', '.cjs', '.mjs', '.cts', '.mts'];

export interface Package extends Manifest {
  folder: string;
  private?: boolean;
  module?: string;
  exports?: unknown;
  engines?: { node?: string };
}

const pathsIn = (entry: unknown): string[] =>
  typeof entry === 'string' ? [entry] : Object.values(entry ?? {}).flatMap(pathsIn);

export class Modules {
  private readonly packages = new Map<string, Package | undefined>();
  private readonly configs = new Map<string, TsConfigResult | null>();
  private readonly matchers = new Map<string, ReturnType<typeof createPathsMatcher>>();
  private readonly resolveAsNode: ResolveFunction = create.sync({
    fileSystem: new CachedInputFileSystem(fs as never, Infinity),
    extensions: EXTENSIONS,
    // TypeScript names a file by what it is compiled to.
    extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.cjs': ['.cjs', '.cts'], '.mjs': ['.mjs', '.mts'] },
    conditionNames: ['node', 'require', 'import'],
  });

  constructor(readonly files: ReadonlySet<string>) {}

  packageOf(path: string): Package | undefined {
    const folder = dirname(path);
    if (folder !== path && !this.packages.has(folder)) {
      const manifest = manifestIn(folder);
      this.packages.set(folder, manifest ? { ...manifest, folder } : this.packageOf(folder));
    }
    return this.packages.get(folder);
  }

  /** The places that `paths` in the nearest tsconfig.json gives for a request. */
  private mapped(request: string, folder: string): string[] {
    try {
      const config = getTsconfig(folder, 'tsconfig.json', this.configs);
      if (config && !this.matchers.has(config.path))
        this.matchers.set(config.path, createPathsMatcher(config));
      return (config && this.matchers.get(config.path)?.(request)) ?? [];
    } catch {
      return [];
    }
  }

  /** What does not resolve is unknown, not absent. */
  resolve(request: string, from: string): string | undefined {
    for (const candidate of [...this.mapped(request, dirname(from)), request]) {
      try {
        const path = this.resolveAsNode(dirname(from), candidate);
        if (path) return this.files.has(path) ? path : undefined;
      } catch {
        // The next candidate may resolve.
      }
    }
  }

  /** The files that a request may load, of which only the beginning is known. */
  beginningWith(prefix: string, from: string): string[] {
    const start = prefix.startsWith('.') ? join(dirname(from), prefix) : '';
    return [...this.files].filter((file) => file.startsWith(start));
  }

  /** The files that other packages load. If an entry is built from the source, that is all files of its package. */
  published(): string[] {
    const all = [...this.files];
    return [...new Set(all.map((file) => this.packageOf(file)))].flatMap((found) => {
      if (!found || found.private) return [];
      const named = pathsIn([found.main, found.module, found.exports]).filter(
        (path) => !/\.(json|d\.[cm]?ts)$/.test(path),
      );
      const entries = (named.length ? named : ['index']).map((path) =>
        this.resolve(resolve(found.folder, path), join(found.folder, 'package.json')),
      );
      if (named.length && entries.includes(undefined))
        return all.filter((file) => this.packageOf(file) === found);
      return entries.filter((entry) => entry !== undefined);
    });
  }
}
