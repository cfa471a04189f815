// Where rewritten statements go, and what they do in place of calling back.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import type { Draft } from './draft.js';
import { refuse } from './unsafe.js';

/** What is read of the results. */
export interface Reader {
  /** How many results are read. With `'all'` the reader is unknown, and would also see results beside an error. */
  wants: number | 'all';
  /** Whether another number of results would shift the arguments of the reader, as in a waterfall. */
  isExact?: boolean;
  /** Whether results beside an error would reach an unknown reader further on, as from any step of a waterfall. */
  passesPartial?: boolean;
}

export const seesPartial = ({ wants, passesPartial }: Reader): boolean => wants === 'all' || !!passesPartial;

export interface Exit extends Reader {
  /** The statements that hand on `value`, which for several results is an array. */
  succeed(place: Place, value?: string): string;
}

/** What a function shares with the code around it. */
export interface Surroundings {
  draft: Draft;
  indent: string;
  /** A body ends in a call, and a call holds bodies. So that they need not import each other, this is handed down. */
  rewriteCall(place: Place, call: t.CallExpression): string;
}

export interface Place extends Surroundings {
  /** The callback whose calls are being replaced. */
  callback: Binding | undefined;
  exit: Exit;
  /** Whether nothing follows, so that an exit need not jump. */
  isLast: boolean;
  isInLoop: boolean;
  /** Errors that are known here to be truthy, or falsy. */
  known: ReadonlyMap<Binding | undefined, boolean>;
  /** Is told when what is thrown may be something other than an Error. */
  errors: { mayBeOdd: boolean };
}

/** Rewritten code is a run of lines, each of which begins with its line break. */
export const line = ({ draft, indent }: Place, text: string): string =>
  `${draft.source.lineEnd}${indent}${text}`;

export function statement(place: Place, text: string): string {
  const { semicolon } = place.draft.source;
  return line(place, `${!semicolon && /^[([`]/.test(text) ? ';' : ''}${text}${semicolon}`);
}

export const deeper = (place: Place): Place => ({ ...place, indent: place.indent + place.draft.source.step });
/** Without blank lines at the start. */
export const tight = (lines: string): string => lines.replace(/^\s*?(\r?\n[ \t]*\S)/, '$1');
export const braced = (place: Place, lines: string): string =>
  lines ? `{${tight(lines)}${line(place, '}')}` : '{}';

export const knowing = (place: Place, error: Binding | undefined, isTruthy: boolean): Place =>
  error?.constant ? { ...place, known: new Map(place.known).set(error, isTruthy) } : place;

/** The exit of a function. It notes whether any path gives a value. */
export class Returning implements Exit {
  givesValue = false;
  givesNothing = false;
  readonly wants: Reader['wants'];
  readonly isExact?: boolean;
  readonly passesPartial?: boolean;

  constructor(reader: Reader) {
    this.wants = reader.wants;
    this.isExact = reader.isExact;
    this.passesPartial = reader.passesPartial;
  }

  succeed(place: Place, value?: string): string {
    this[value ? 'givesValue' : 'givesNothing'] = true;
    return value || !place.isLast ? statement(place, value ? `return ${value}` : 'return') : '';
  }
}

/** The exit of a loop's body. */
export const continuing: Exit = {
  wants: 0,
  succeed: (place) => (place.isLast ? '' : statement(place, 'continue')),
};

/** The start of an async function's body. */
export function functionBody(
  { draft, indent, rewriteCall }: Surroundings,
  callback: Binding | undefined,
  exit: Exit,
): Place {
  return {
    draft,
    indent,
    rewriteCall,
    callback,
    exit,
    isLast: true,
    isInLoop: false,
    known: new Map(),
    errors: { mayBeOdd: false },
  };
}

/** Writes code whose results become variables: the `parameters` of the callback that was to get them. */
export function declaring(
  place: Place,
  parameters: t.Node[],
  { isExact = false, passesPartial = false, origin = '' },
  write: (inner: Place) => string,
): string {
  const { draft } = place;
  const bindings = parameters.map((parameter) => draft.source.bindingOf(parameter)!);
  const names = bindings.map((binding) => draft.lift(binding, binding.identifier.name + origin));
  const pattern = names.length > 1 ? `[${names.join(', ')}]` : names[0];
  const assignments: { text: string; declared: string | undefined }[] = [];
  const keyword = bindings.every((binding) => binding.constant) ? 'const' : 'let';

  function succeed(at: Place, value?: string): string {
    if (!at.isLast) refuse('earlyExit');
    if (!value || !pattern) return '';
    const text = statement(at, `${pattern} = ${value}`);
    assignments.push({
      text,
      declared: at.indent === place.indent ? statement(at, `${keyword} ${pattern} = ${value}`) : undefined,
    });
    return text;
  }

  const code = write({
    ...place,
    exit: { wants: names.length, isExact, passesPartial, succeed },
    isLast: true,
  });
  const [only, other] = assignments;
  if (only?.declared && !other) return code.replace(only.text, () => only.declared!);
  return (names.length ? statement(place, `let ${names.join(', ')}`) : '') + code;
}
