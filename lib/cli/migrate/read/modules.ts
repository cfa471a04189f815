// Which file of the project a `require` or an `import` loads, and which files a package publishes.
import { isBuiltin } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { create, type ResolveFunction } from 'enhanced-resolve';
import { createPathsMatcher, getTsconfig, type TsConfigResult } from 'get-tsconfig';
import { manifestIn, type Manifest } from '../../swap/installed.js';

const EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx', '.cjs', '.mjs', '.cts', '.mts'];

export interface Package extends Manifest {
  folder: string;
  private?: boolean;
  type?: string;
  module?: string;
  exports?: unknown;
  engines?: { node?: string };
}

const pathsIn = (entry: unknown): string[] =>
  typeof entry === 'string' ? [entry] : Object.values(entry ?? {}).flatMap(pathsIn);

/** The condition of `exports` and `imports` that applies to a request. */
export type Condition = 'require' | 'import';

/** The package that a request names, without `node:` and without a path inside it. */
export const packageNameOf = (request: string): string => /^(?:node:)?((?:@[^/]+\/)?[^/]*)/.exec(request)![1];

const resolverFor = (condition: Condition): ResolveFunction =>
  create.sync({
    extensions: [...EXTENSIONS, '.json'],
    // TypeScript names a file by what it is compiled to.
    extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.cjs': ['.cjs', '.cts'], '.mjs': ['.mjs', '.mts'] },
    conditionNames: ['node', condition],
  });

export class Modules {
  private readonly packages = new Map<string, Package | undefined>();
  private readonly configs = new Map<string, TsConfigResult | null>();
  private readonly matchers = new Map<string, ReturnType<typeof createPathsMatcher>>();
  private readonly resolvers = { require: resolverFor('require'), import: resolverFor('import') };
  private readonly found = new Map<string, string | undefined>();

  constructor(readonly files: ReadonlySet<string>) {
    for (const file of files) this.packageOf(file);
  }

  packageOf(path: string): Package | undefined {
    const folder = dirname(path);
    if (folder !== path && !this.packages.has(folder)) {
      const manifest = manifestIn(folder);
      this.packages.set(folder, manifest ? { ...manifest, folder } : this.packageOf(folder));
    }
    return this.packages.get(folder);
  }

  /** The places that `paths` in the nearest tsconfig.json or jsconfig.json gives for a request. */
  private mapped(request: string, folder: string): string[] {
    try {
      const config =
        getTsconfig(folder, 'tsconfig.json', this.configs) ??
        getTsconfig(folder, 'jsconfig.json', this.configs);
      if (config && !this.matchers.has(config.path))
        this.matchers.set(config.path, createPathsMatcher(config));
      return (config && this.matchers.get(config.path)?.(request)) ?? [];
    } catch {
      return [];
    }
  }

  /** The file that a request loads, inside the project or not. What Node finds comes before `paths` and `baseUrl`. */
  private find(request: string, from: string, condition: Condition): string | undefined {
    const folder = dirname(from);
    const key = [request, folder, condition].join('\0');
    const tryPath = (candidate: string): string | undefined => {
      try {
        return this.resolvers[condition](folder, candidate) || undefined;
      } catch {
        return undefined;
      }
    };
    if (!this.found.has(key))
      this.found.set(key, tryPath(request) ?? this.mapped(request, folder).map(tryPath).find(Boolean));
    return this.found.get(key);
  }

  /** The file of the project that a request loads. What does not resolve is unknown, not absent. */
  resolve(request: string, from: string, condition: Condition = 'require'): string | undefined {
    const path = isBuiltin(request) ? undefined : this.find(request, from, condition);
    return path && this.files.has(path) ? path : undefined;
  }

  /** Whether a request surely loads no code of the project. The built output of a workspace would be such code. */
  isForeign(request: string, from: string, condition: Condition): boolean {
    if (isBuiltin(request)) return true;
    const [path, name] = [this.find(request, from, condition), packageNameOf(request)];
    if (path && /[\\/]node_modules[\\/]|\.json$/.test(path)) return true;
    const { dependencies, devDependencies } = this.packageOf(from) ?? {};
    const isOwn = [...this.packages.values()].some((each) => each?.name === name);
    return !isOwn && Object.hasOwn({ ...dependencies, ...devDependencies }, name);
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
