import { rowOf } from '../../../register/releases.js';
import type { Draft } from './draft.js';

/**
 * Whether a conversion counts on behaviour that the installed release is not known to have. To await a call of async,
 * a file before async 3 moves to our entry, and so loses the quirks of its release in all its other calls too.
 */
export function misreadsRelease({ file, flows, awaitsLibrary }: Draft): boolean {
  if (!flows.length) return false;
  return file.library.imports.some(({ release }) => {
    if (!release) return false;
    const row = rowOf(release);
    return !row || (awaitsLibrary && row.entry !== 'v3' && !!row.quirks);
  });
}
