// The second names of functions. Each major has those of the one before.

const first = {
  forEach: 'each',
  forEachSeries: 'eachSeries',
  forEachLimit: 'eachLimit',
  forEachOf: 'eachOf',
  forEachOfSeries: 'eachOfSeries',
  forEachOfLimit: 'eachOfLimit',
  inject: 'reduce',
  foldl: 'reduce',
  foldr: 'reduceRight',
  select: 'filter',
  selectSeries: 'filterSeries',
  selectLimit: 'filterLimit',
  any: 'some',
  all: 'every',
  wrapSync: 'asyncify',
} as const;

const second = {
  find: 'detect',
  findSeries: 'detectSeries',
  findLimit: 'detectLimit',
  anySeries: 'someSeries',
  anyLimit: 'someLimit',
  allSeries: 'everySeries',
  allLimit: 'everyLimit',
} as const;

const third = {
  flatMap: 'concat',
  flatMapSeries: 'concatSeries',
  flatMapLimit: 'concatLimit',
  during: 'whilst',
  doDuring: 'doWhilst',
} as const;

export const ALIASES = { 1: first, 2: { ...first, ...second }, 3: { ...first, ...second, ...third } };

export type Aliased<Library, Aliases> = Library & {
  -readonly [
    Alias in keyof Aliases as Aliases[Alias] extends keyof Library ? Alias : never
  ]: Library[Aliases[Alias] & keyof Library];
};

/** Adds to `library` the aliases of the functions that it has. */
export function withAliases<Library extends object, Aliases extends Record<string, string>>(
  library: Library,
  aliases: Aliases,
): Aliased<Library, Aliases> {
  const functions = library as Record<string, unknown>;
  for (const alias of Object.keys(aliases))
    if (functions[aliases[alias]]) functions[alias] = functions[aliases[alias]];
  return library as Aliased<Library, Aliases>;
}
