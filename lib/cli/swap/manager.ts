import type { Changes } from '../changes.js';
import type { UndoRecord } from './undo-record.js';

/** One package's need of async, as the lockfile has it. */
export interface Use {
  /** Where the lockfile has the dependent. */
  key: string;
  name: string;
  /** Left out for the project itself and its workspaces. */
  dependentVersion?: string | undefined;
  /** Where the dependent's files are, if it is installed. */
  folder: string | undefined;
  range: string;
  /** The locked version of async. */
  version: string;
  /** What that async depends on, which its stand-in keeps so that nothing else leaves the tree. */
  dependencies: Record<string, string>;
  isSwapped: boolean;
  isBundled?: boolean | undefined;
  /** Why it is left alone, if it is. */
  leftBecause?: string | undefined;
}

/** What differs between package managers. */
export interface Manager {
  /** The command that installs. */
  install: string;
  /** Whether the stand-ins are to be folders or tarballs. */
  standIns: 'folder' | 'tarball';
  uses(): Use[];
  /** Leaves alone the uses that this manager cannot part from one that is left alone. */
  settle?(uses: Use[]): void;
  /** Points every use that is not left alone at its stand-in. */
  swap(uses: Use[], changes: Changes, record: UndoRecord): void;
  undo(changes: Changes, record: UndoRecord): void;
}

export const titleOf = ({ name, dependentVersion }: Use): string =>
  dependentVersion ? `${name}@${dependentVersion}` : name;

export const needsSwap = (use: Use): boolean => !use.isSwapped && !use.leftBecause;
