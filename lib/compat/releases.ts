// The releases of async that we serve. The tests compare each with the real one, and any other is left alone.
import type { Quirks } from './quirks.js';

export interface Row {
  versions: string[];
  /** The entry that serves them, such as `v2` or `v0.2`. */
  entry: string;
  /** Left out where the entry serves them as it is. */
  quirks?: Quirks;
}

const before324: Quirks = { wrapsBlankErrors: true, hasSilentPriorityPush: true };
const before321: Quirks = { ...before324, defersByImmediate: true, schedulesEachPush: true };
const before310: Quirks = { ...before321, forgetsFailedPushes: true };

export const RELEASES: Row[] = [
  { versions: ['0.1.22'], entry: 'v0.1' },
  { versions: ['0.2.9'], entry: 'v0.2', quirks: { hasBareSetImmediate: true } },
  { versions: ['0.2.10'], entry: 'v0.2' },
  { versions: ['0.9.0'], entry: 'v0', quirks: { usesForEach: true, resumesAtOnce: true } },
  { versions: ['0.9.2'], entry: 'v0' },
  { versions: ['1.0.0'], entry: 'v1.0' },
  { versions: ['1.5.0'], entry: 'v1', quirks: { namesNoDependency: true, isEarlyOnePointFive: true } },
  { versions: ['1.5.1'], entry: 'v1', quirks: { namesNoDependency: true } },
  { versions: ['1.5.2'], entry: 'v1' },
  { versions: ['2.5.0'], entry: 'v2', quirks: { startsInsideCallback: true, schedulesEachPush: true } },
  { versions: ['2.6.0'], entry: 'v2', quirks: { startsInsideCallback: true } },
  { versions: ['2.6.1', '2.6.2', '2.6.3', '2.6.4'], entry: 'v2' },
  { versions: ['3.0.0'], entry: 'v3', quirks: { ...before310, flattensPushes: true } },
  { versions: ['3.0.1'], entry: 'v3', quirks: before310 },
  { versions: ['3.1.0', '3.1.1', '3.2.0'], entry: 'v3', quirks: before321 },
  { versions: ['3.2.1', '3.2.2', '3.2.3'], entry: 'v3', quirks: before324 },
  { versions: ['3.2.4'], entry: 'v3', quirks: { wrapsBlankErrors: true } },
  { versions: ['3.2.5', '3.2.6'], entry: 'v3' },
];

export const rowOf = (version: string): Row | undefined =>
  RELEASES.find(({ versions }) => versions.includes(version));

/** The major of our entries that a row belongs to. */
export const majorOf = ({ entry }: Pick<Row, 'entry'>): number =>
  entry.includes('.') ? 0 : Number(entry[1]);

/** All that the library of that major must be told to behave as the row's releases. */
export const quirksOf = ({ entry, quirks }: Row): Quirks =>
  entry.includes('.') ? { like: entry.slice(1), ...quirks } : { ...quirks };

/** The folder of a flavour in the built package. */
export type FlavourFolder = '' | 'exact/';

/** The file of the built package that serves a row, without its extension. */
export function libraryFile(flavour: FlavourFolder, { versions, entry, quirks }: Row): string {
  // The promises and repairs of the main entry take the place of async 3's other quirks.
  if (entry === 'v3' && !flavour && !quirks?.defersByImmediate) return 'index';
  if (quirks) return `${flavour}releases/${versions[0]}`;
  return entry.includes('.') ? `${flavour}v0/${entry.slice(1)}` : `${flavour}${entry}/index`;
}
