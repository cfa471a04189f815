import { accessSync, constants, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, Problem } from './problem.js';
import { writeWhole } from './write-whole.js';

/** What a file is to hold. Nothing means that it is to go. */
type Content = Buffer | undefined;

const contentOf = (path: string): Content => (existsSync(path) ? readFileSync(path) : undefined);

/** Files that are changed together, or not at all. */
export class Changes {
  readonly files = new Map<string, { before: Content; after: Content }>();

  set(path: string, after: Content): void {
    const before = contentOf(path);
    if (before && after ? before.equals(after) : before === after) this.files.delete(path);
    else this.files.set(path, { before, after });
  }

  /** What a file will hold once the changes are made. */
  get(path: string): Content {
    return this.files.has(path) ? this.files.get(path)!.after : contentOf(path);
  }

  /** Each file is renamed into place when it is whole, in the order of `rankOf`. */
  apply(rankOf: (path: string) => number = () => 0): void {
    const undoings: (() => void)[] = [];
    for (const [path, { before, after }] of [...this.files].sort(([a], [b]) => rankOf(a) - rankOf(b))) {
      try {
        // A rename would replace a file that is marked read-only.
        if (before) accessSync(path, constants.W_OK);
        const madeFolder = mkdirSync(dirname(path), { recursive: true });
        if (madeFolder) undoings.push(() => rmSync(madeFolder, { recursive: true }));
        put(path, after);
        undoings.push(() => put(path, before));
      } catch (error) {
        for (const undo of undoings.reverse()) undo();
        throw new Problem(`${path} cannot be written, so nothing was changed: ${messageOf(error)}`);
      }
    }
  }
}

function put(path: string, content: Content): void {
  if (content) writeWhole(path, content);
  else rmSync(path, { force: true });
}
