import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix, resolve } from 'node:path';
import { sync as glob } from 'globby';
import { TextFile } from '../text-file.js';
import { readYaml, WORKSPACE_FILE } from './overrides.js';

export interface Manifest {
  name?: string;
  version?: string;
  main?: string;
  private?: boolean;
  license?: string;
  /** Marks a stand-in. */
  standInBy?: string;
  packageManager?: string;
  workspaces?: string[] | { packages?: string[] };
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

/** The range of async that a package asks for. */
export function rangeIn(manifest: Manifest): string | undefined {
  const { dependencies, optionalDependencies, devDependencies, peerDependencies } = manifest;
  return (
    optionalDependencies?.async ?? dependencies?.async ?? devDependencies?.async ?? peerDependencies?.async
  );
}

/** What `swap` adds to the version of an installed package that is to be replaced. */
export const STALE = '+stale';

export function manifestIn(folder: string): Manifest | undefined {
  try {
    const text = readFileSync(join(folder, 'package.json'), 'utf8').replace(/^\uFEFF/, '');
    const manifest = JSON.parse(text) as Manifest;
    if (typeof manifest.version === 'string') manifest.version = manifest.version.replace(STALE, '');
    return manifest;
  } catch {
    return undefined;
  }
}

/** The folders of a project's workspaces. */
export function workspacesOf(root: string, { workspaces = [] }: Manifest): string[] {
  const file = join(root, WORKSPACE_FILE);
  const ofPnpm =
    existsSync(file) && (readYaml(new TextFile(file)).toJS() as { packages?: string[] } | null)?.packages;
  const patterns = ofPnpm || (Array.isArray(workspaces) ? workspaces : (workspaces.packages ?? []));
  const manifests = patterns.map((pattern) => posix.join(pattern, 'package.json'));
  return glob(manifests, { cwd: root, ignore: ['**/node_modules/**'] }).map((path) =>
    join(root, dirname(path)),
  );
}

/** Gives the real folder of the package that a name leads to from another. */
type Resolve = (name: string, from: string) => string | undefined;

const inNodeModules: Resolve = (name, from) => {
  const folder = join(from, 'node_modules', name);
  if (existsSync(join(folder, 'package.json'))) return realpathSync(folder);
  return dirname(from) === from ? undefined : inNodeModules(name, dirname(from));
};

interface PlugAndPlay {
  setup(): void;
  resolveToUnqualified(request: string, issuer: string, options: object): string;
}

/** Yarn's Plug'n'Play keeps packages in zip files, which its runtime lets `fs` read. */
function resolverOf(root: string): Resolve {
  const runtime = join(root, '.pnp.cjs');
  if (!existsSync(runtime)) return inNodeModules;
  const api = createRequire(runtime)(process.versions.pnp ? 'pnpapi' : runtime) as PlugAndPlay;
  if (!process.versions.pnp) api.setup();
  return (name, from) => {
    try {
      return resolve(api.resolveToUnqualified(name, `${from}/`, { considerBuiltins: false }));
    } catch {
      return undefined;
    }
  };
}

export interface Package {
  folder: string;
  manifest: Manifest;
  /** Whether it is the project itself or one of its workspaces. */
  isOwn: boolean;
}

/** The packages that a project can load, under any manager's layout. None of their code is run. */
export class Installed {
  readonly packages = new Map<string, Package>();
  readonly resolve: Resolve;
  /** The real releases of async that are installed under another name, as `name (async 2.6.4)`. */
  readonly aliases = new Set<string>();
  private readonly folders = new Map<string, string>();

  constructor(root: string, manifest: Manifest) {
    this.resolve = resolverOf(root);
    for (const folder of [root, ...workspacesOf(root, manifest)]) this.add(realpathSync(folder), true);
    for (const { folder, manifest: found, isOwn } of this.packages.values()) {
      const { dependencies, optionalDependencies, peerDependencies, devDependencies } = found;
      const needs = {
        ...dependencies,
        ...optionalDependencies,
        ...peerDependencies,
        ...(isOwn && devDependencies),
      };
      for (const name of Object.keys(needs)) {
        const at = this.resolve(name, folder);
        this.add(at, false);
        const loaded = at ? this.packages.get(at)?.manifest : undefined;
        if (name !== 'async' && loaded?.name === 'async' && !loaded.standInBy)
          this.aliases.add(`${name} (async ${loaded.version})`);
      }
    }
  }

  private add(folder: string | undefined, isOwn: boolean): void {
    const manifest = folder && !this.packages.has(folder) && manifestIn(folder);
    if (!manifest) return;
    this.packages.set(folder, { folder, manifest, isOwn });
    this.folders.set(`${manifest.name}@${manifest.version}`, folder);
  }

  /** Where a package is, by `name@version`. */
  get(id: string): string | undefined {
    return this.folders.get(id);
  }
}
