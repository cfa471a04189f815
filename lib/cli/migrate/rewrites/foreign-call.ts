// Awaits a call of a function that is not async's.
import * as t from '@babel/types';
import { knownFunction, mayAnswerTwice, resultCountOf } from '../known-function.js';
import { required } from '../library.js';
import { declaring, statement, type Place } from '../place.js';
import { isTypeScript, lastName, type Source } from '../source.js';
import { refuse } from '../unsafe.js';

/** The functions of `fs` that do the same in `fs.promises`, by whether they have a result. */
const FS_WITH_RESULT = /^(readFile|readdir|stat|lstat|readlink|mkdtemp)$/;
const FS_WITHOUT =
  /^(writeFile|appendFile|rmdir|rm|unlink|rename|chmod|chown|symlink|link|copyFile|access|utimes)$/;
/** Node gives these another result when they are promisified by name. */
const CUSTOM =
  /^(exec|execFile|readv?|writev?|generateKeyPair|lookup\w*|set(Timeout|Immediate)|pipeline|finished)$/;

function isFs(source: Source, node: t.Node): boolean {
  const binding = source.bindingOf(node);
  if (!binding?.constant) return false;
  const { node: declared, parent } = binding.path;
  const isWhole = t.isVariableDeclarator(declared)
    ? t.isIdentifier(declared.id)
    : !t.isImportSpecifier(declared);
  const from = t.isImportDeclaration(parent)
    ? parent.source
    : t.isVariableDeclarator(declared)
      ? required(source, declared.init)
      : undefined;
  return isWhole && /^(node:)?fs$/.test(from?.value ?? '');
}

/** Hands what a promise gives to the exit. */
export function awaiting(place: Place, promise: string, hasResult: boolean): string {
  if (hasResult && place.exit.wants) return place.exit.succeed(place, `await ${promise}`);
  return statement(place, `await ${promise}`) + place.exit.succeed(place);
}

/** The text of a call up to its callback. */
function openingOf({ draft, indent }: Place, callee: t.Node, texts: string[]): string {
  const target = draft.copy(callee, indent);
  return `${callee.extra?.parenthesized ? `(${target})` : target}(${[...texts, ''].join(', ')}`;
}

export const freeIn = ({ draft }: Place, text: string, ...wishes: string[]): string =>
  wishes.find((word) => !new RegExp(`\\b${word}\\b`).test(text)) ?? draft.freshName(wishes[0]);

/** Awaits all that a callback is given, its error too. Nothing is lost, whatever the callback does with it. */
export function awaitOutcome(
  place: Place,
  { callee, arguments: args }: t.CallExpression,
  parameters: t.Node[],
): string {
  const { draft } = place;
  const { source } = draft;
  const fn = knownFunction(source, callee);
  if (fn && mayAnswerTwice(source, fn)) refuse('twice');
  const opening = openingOf(
    place,
    callee,
    args.slice(0, -1).map((arg) => draft.copy(arg, place.indent)),
  );
  const resolve = freeIn(place, opening, 'resolve');
  const callback =
    parameters.length > 1
      ? `(...outcome${isTypeScript(source.path) ? ': any[]' : ''}) => ${resolve}(outcome)`
      : resolve;
  const promise = `new Promise${isTypeScript(source.path) ? '<any>' : ''}((${resolve}) => ${opening}${callback}))`;
  return declaring(place, parameters, {}, (inner) => awaiting(inner, promise, true));
}

/** `args` are nodes, or text that is ready. `isDetached` says that a method is called without its object. */
export function awaitForeign(
  place: Place,
  callee: t.Node,
  args: (t.Node | string)[],
  isDetached = false,
): string {
  const { draft, exit, indent } = place;
  const { source } = draft;
  const name = lastName(callee) ?? '';
  const texts = args.map((arg) => (typeof arg === 'string' ? arg : draft.copy(arg, indent)));
  const isOfFs = t.isMemberExpression(callee) && isFs(source, callee.object) && !/^fd$/i.test(texts[0]);
  if (
    isOfFs &&
    (FS_WITH_RESULT.test(name) || FS_WITHOUT.test(name) || (name === 'mkdir' && !exit.wants)) &&
    !(Number(exit.wants) > 1)
  )
    return awaiting(
      place,
      `${draft.copy(callee.object, indent)}.promises.${name}(${texts.join(', ')})`,
      FS_WITH_RESULT.test(name),
    );

  const fn = knownFunction(source, callee);
  if (fn && mayAnswerTwice(source, fn)) refuse('twice');
  const resultCount = fn && resultCountOf(source, fn);
  if (exit.wants === 'all' && resultCount === undefined) refuse('several');
  place.errors.mayBeOdd = true;
  const adapt = (fn: string): string =>
    `${draft.context.adapter('cbToPromise')}(${fn}${Number(exit.wants) > 1 ? ', { multiArgs: true }' : ''})`;
  // `cbToPromise` gives an async function no callback, and a parameter may hold one.
  const isPlain =
    t.isIdentifier(callee) && !CUSTOM.test(name) && !fn?.async && source.bindingOf(callee)?.kind !== 'param';
  const hasResult = exit.wants !== 'all' || resultCount === 1;
  if (isPlain || isDetached)
    return awaiting(place, `${adapt(draft.copy(callee, indent))}(${texts.join(', ')})`, hasResult);

  const opening = openingOf(place, callee, texts);
  const done = freeIn(place, opening, 'done', 'callback');
  const type = isTypeScript(source.path) ? ': (error?: any, ...results: any[]) => void' : '';
  const promise = `${adapt(`(${done}${type}) => ${opening}${done})`)}()`;
  return awaiting(place, type && exit.wants ? `(${promise} as Promise<any>)` : promise, hasResult);
}
