// Looks at the async that each installed package really loads.
import { satisfies, validRange } from 'semver';
import { manifestIn, rangeIn, type Package } from './installed.js';
import { usersOverrides } from './overrides.js';
import type { Project } from './project.js';
import { isStandIn } from './stand-in.js';
import { titleOf, type Use } from './use.js';

/** Whether a package may load a version: by its own range, or by an override of the user's. */
export function isAllowed(project: Project, range: string, version: string): boolean {
  const overrides = usersOverrides(project);
  const ranges = overrides.has('async') ? [...overrides.values()] : [range, ...overrides.values()];
  return ranges.some((each) => !validRange(String(each)) || satisfies(version, String(each)));
}

function faultOf(project: Project, uses: Use[], { folder, manifest, isOwn }: Package): string | undefined {
  const range = rangeIn(isOwn ? manifest : { ...manifest, devDependencies: {} });
  if (range === undefined) return undefined;
  const title = isOwn ? (manifest.name ?? folder) : `${manifest.name}@${manifest.version}`;
  const at = project.installed.resolve('async', folder);
  const loaded = at && manifestIn(at);
  if (!loaded) return manifest.dependencies?.async && `${title} finds no async`;
  const { name, version = '' } = loaded;
  // Without the development dependencies, the async that lies there is another package's.
  const isForDevelopment = rangeIn({ ...manifest, devDependencies: {} }) === undefined;
  const locked = uses.find((use) => use.folder === folder)?.version;
  if (isForDevelopment && locked && locked !== version) return undefined;
  const leftBecause = uses.find(
    (use) => use.leftBecause && (use.folder === folder || titleOf(use) === title),
  )?.leftBecause;
  if (!isStandIn(at, loaded))
    return name !== 'async' || leftBecause || !at.includes('node_modules')
      ? undefined
      : `${title} loads the real async ${version}`;
  if (!name?.startsWith('async-classic') && !isAllowed(project, range, version))
    return `${title} asks for ${range}, and loads the stand-in for ${version}`;
  return leftBecause && `${title} loads a stand-in, but ${leftBecause}`;
}

/** What is wrong with the installed packages, each in a few words. */
export function faultsOf(project: Project, uses: Use[]): string[] {
  const faults = [...project.installed.packages.values()].map((each) => faultOf(project, uses, each));
  return [...new Set(faults)].filter((fault): fault is string => !!fault);
}
