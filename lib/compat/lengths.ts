import { redefine } from '../core/style/marks.js';

/** Gives the named functions the `length` that the release has for them, which promisifiers read. */
export function declaring<Library extends object>(library: Library, length: number, names: RegExp): Library {
  for (const name of Object.keys(library))
    if (names.test(name)) redefine(library[name as never], 'length', length);
  return library;
}
