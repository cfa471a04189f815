import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

export interface Manifest {
  name?: string;
  version?: string;
  main?: string;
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

export function manifestIn(folder: string): Manifest | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8').replace(/^\uFEFF/, '')) as Manifest;
  } catch {
    return undefined;
  }
}

const foldersIn = (folder: string): string[] =>
  existsSync(folder)
    ? readdirSync(folder, { withFileTypes: true })
        .filter((entry) => !entry.isFile())
        .map(({ name }) => name)
    : [];

interface PlugAndPlay {
  setup(): void;
  getAllLocators(): object[];
  getPackageInformation(locator: object): { packageLocation: string };
}

/** Yarn's Plug'n'Play keeps packages in zip files, which its runtime lets `fs` read. */
function zippedFolders(root: string): string[] {
  const runtime = join(root, '.pnp.cjs');
  if (!existsSync(runtime)) return [];
  const api = createRequire(runtime)(process.versions.pnp ? 'pnpapi' : runtime) as PlugAndPlay;
  if (!process.versions.pnp) api.setup();
  return api.getAllLocators().map((locator) => api.getPackageInformation(locator).packageLocation);
}

/** Finds where each package is installed, by `name@version`, under any manager's layout. */
export function installedPackages(root: string, workspaces: string[] = []): Map<string, string> {
  const found = new Map<string, string>();
  const seen = new Set<string>();

  function visit(folder: string): void {
    if (!existsSync(folder) || seen.has(realpathSync(folder))) return;
    seen.add(realpathSync(folder));
    const manifest = manifestIn(folder);
    if (manifest) found.set(`${manifest.name}@${manifest.version}`, folder);
    const modules = join(folder, 'node_modules');
    for (const name of foldersIn(modules)) {
      const isGroup = /^(@|\.(pnpm|bun|store)$)/.test(name);
      if (isGroup) for (const inner of foldersIn(join(modules, name))) visit(join(modules, name, inner));
      else if (!name.startsWith('.')) visit(join(modules, name));
    }
  }

  [root, ...workspaces, ...zippedFolders(root)].forEach(visit);
  return found;
}
