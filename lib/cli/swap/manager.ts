import type { Changes } from '../changes.js';
import type { UndoRecord } from './undo-record.js';
import type { Use } from './use.js';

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
