// Reading a function's source. This only reports what the text shows: style.ts decides what follows from it.
import type { Callable } from '../types.js';
import { tokenize } from './tokens.js';

export interface Parameter {
  /** For a pattern or a rest parameter, its first token: `{`, `[` or `...`. */
  name: string;
  /** The first token of its default. */
  initial?: string;
}

export interface Source {
  /** As the engine gives it. */
  text: string;
  /** Empty where the text has no list of them. */
  parameters: Parameter[];
  /** The tokens after the parameters, a space around each. A property's name is one token with its dot. */
  body: string;
  /** The same without the bodies of inner functions. */
  ownBody: string;
  /** Whether a compiler made it from an `async` function. */
  isCompiled: boolean;
  /** Caches the results of `expectsData`, which is asked for each task. */
  dataPositions?: boolean[];
  /** The same for `needsCallback`. */
  needs?: boolean[];
}

/** What TypeScript and esbuild put before the generator to which they move an `async` function's parameters. */
const COMPILED_HEAD =
  /^[^{]{0,200}(?:\{\s*return|=>)[\w\s$.,()]+\((?:this|_this\d*|void 0|null),\s*(?:arguments|\[[^\]]*\]),\s*(?:void 0,\s*)?(?=function\s*\*)/;

function parse(text: string): Source {
  const written = text.indexOf('*') < 0 ? text : text.replace(COMPILED_HEAD, '');
  const source: Source = { text, parameters: [], body: '', ownBody: '', isCompiled: written !== text };
  const next = tokenize(written);
  let before = '';
  let token;
  while ((token = next()) && (token.depth || !/^(\(|=>)$/.test(token.text))) before = token.text;
  if (token?.text === '=>') {
    source.parameters.push({ name: before });
    source.body = source.ownBody = ' =>';
  } else {
    for (before = ','; (token = next()) && token.depth;) {
      if (token.depth > 1) continue;
      if (before === ',') source.parameters.push({ name: token.text });
      else if (before === '=') source.parameters[source.parameters.length - 1].initial ??= token.text;
      before = token.text;
    }
  }
  /** The depth at which an inner function has begun. */
  let inner = 0;
  for (; (token = next()); before = token.text) {
    const part = (before === '.' && /\w/.test(token.text) ? '' : ' ') + token.text.replace(/\s/g, '');
    if (token.text === 'function' || (before === '=>' && token.text === '{')) inner ||= token.depth;
    source.body += part;
    if (!inner) source.ownBody += part;
    if (token.text === '}' && token.depth <= inner) inner = 0;
  }
  return source;
}

/** By length of text, and not by function, for programs make a new closure of the same text for every task. */
let known: Record<number, Source[]> = {};
let knownCount = 0;

export function sourceOf(fn: Callable): Source {
  const text = String(fn);
  const alike = (known[text.length] ??= []);
  for (const source of alike) if (source.text === text) return source;
  if (++knownCount % 1000 === 0) known = {};
  return alike[alike.push(parse(text)) - 1];
}

/** Whether `code` matches `pattern`, in which `@` stands for the parameter. */
export function shows(code: string, pattern: RegExp, { name }: Parameter): boolean {
  return new RegExp(pattern.source.split('@').join(name.replace(/\W/g, '\\$&'))).test(`${code} `);
}
