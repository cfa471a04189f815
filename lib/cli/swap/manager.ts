import type { Changes } from '../changes.js';
import type { TextFile } from '../text-file.js';
import type { Installed, Manifest } from './installed.js';
import type { UndoRecord } from './undo-record.js';
import type { Use } from './use.js';

/** A project's files, as they will be once `changes` are made. */
export interface Files {
  root: string;
  manifest: Manifest;
  lockfile: TextFile;
  installed: Installed;
  changes: Changes;
}

/** What differs between package managers. */
export interface Manager {
  /** The command that installs. */
  install: string;
  /** What is wrong with the swap that is there, if only making it anew mends that. */
  faultOf?(record: UndoRecord): string | undefined;
  uses(): Use[];
  /** Leaves alone the uses that this manager cannot part from one that is left alone. */
  settle?(uses: Use[]): void;
  /** Points every use that is not left alone at its stand-in. Gives what the user should know about that. */
  swap(uses: Use[], record: UndoRecord): string | void;
  undo(record: UndoRecord): void;
}

export const undoneBy = (...commands: string[]): string =>
  `${commands.map((command) => `\`${command}\``).join(' or ')} brings the real async back. After it, run \`async-classic swap --write\` again.`;
