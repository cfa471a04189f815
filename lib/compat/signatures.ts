// What each function takes before its final callback. The debug preload and the codemod ask here.

/** How many of a call's tasks run at a time. */
export type Mode = 'all' | 'series' | 'limited';

export interface Signature {
  /** The name without `Series` or `Limit`. */
  family: string;
  mode: Mode;
  parameters: Parameter[];
}

export type Parameter = 'items' | 'tasks' | 'limit' | 'memo' | 'iteratee' | 'test' | 'body';

const FAMILIES: [names: RegExp, mode: Mode, parameters: Parameter[]][] = [
  [
    /^(each|eachOf|map|mapValues|filter|reject|detect|some|every|concat|groupBy|sortBy|times)$/,
    'all',
    ['items', 'iteratee'],
  ],
  [/^(parallel|race|auto|autoInject)$/, 'all', ['tasks']],
  [/^(series|waterfall|tryEach)$/, 'series', ['tasks']],
  [/^reduce(Right)?$/, 'series', ['items', 'memo', 'iteratee']],
  [/^transform$/, 'all', ['items', 'memo', 'iteratee']],
  [/^(whilst|until|during)$/, 'series', ['test', 'body']],
  [/^do(Whilst|Until|During)$/, 'series', ['body', 'test']],
];

export function signatureOf(name: string): Signature | undefined {
  const family = name.replace(/(Series|Limit)$/, '');
  const [row] = FAMILIES.filter(([names]) => names.test(family));
  if (!row) return undefined;
  const [, mode, parameters] = row;
  if (!/Limit$/.test(name)) return { family, mode: name === family ? mode : 'series', parameters };
  return { family, mode: 'limited', parameters: [parameters[0], 'limit', ...parameters.slice(1)] };
}
