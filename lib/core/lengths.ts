/** Gives the named functions the `length` that the release has for them, which promisifiers read. */
export function declaring<Library extends object>(library: Library, length: number, names: RegExp): Library {
  for (const [name, fn] of Object.entries(library)) {
    if (names.test(name)) Object.defineProperty(fn, 'length', { value: length });
  }
  return library;
}
