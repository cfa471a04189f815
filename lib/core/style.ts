// The one place that tells a function's style. Its evidence, in order: our marks, a native `async`, the parameter list.
import { isUsualCallbackName, readParameters, type Parameter } from './parameters.js';
import type { Callable, Keyed } from './types.js';

/** `util.promisify` puts its own result under this key of that result. */
export const PROMISIFIED = Symbol.for('nodejs.util.promisify.custom');
const ORIGIN = Symbol.for('async-classic.origin');

export function isNativeAsync(fn: unknown): boolean {
  return (fn as Keyed)[Symbol.toStringTag] === 'AsyncFunction';
}

export function isPromisified(fn: unknown): boolean {
  return (fn as Keyed)[PROMISIFIED] === fn;
}

/** The usual case, which every entry treats alike: it declares a callback after its arguments, and is no `async`. */
export function isOrdinary(fn: unknown, argumentCount: number): boolean {
  return typeof fn === 'function' && !isNativeAsync(fn) && !isPromisified(fn) && fn.length > argumentCount;
}

/** Marks a function as `util.promisify` marks its own. */
export function asPromisified<Fn extends object>(fn: Fn): Fn {
  Reflect.defineProperty(fn, PROMISIFIED, { value: fn, configurable: true });
  return fn;
}

/** The user's function inside any number of our wrappers. Its parameter list stands for theirs. */
export interface Origin {
  fn: Callable;
  /** How many of its arguments the wrappers supply. */
  supplied: number;
  /** Whether the wrappers only hand on their arguments, as `apply` does, and so have its style. */
  isForwarded: boolean;
  /** Whether the user has said, by `asyncify` or `nodeify`, that it takes no callback. */
  returnsResult: boolean;
}

export function originOf(fn: Callable): Origin {
  const marked = (fn as unknown as Keyed)[ORIGIN] as Origin | undefined;
  return marked ?? { fn, supplied: 0, isForwarded: true, returnsResult: false };
}

export function markOrigin(wrapper: Callable, fn: unknown, how: Partial<Origin> = {}): Callable {
  if (typeof fn !== 'function') return wrapper;
  const inner = originOf(fn as Callable);
  const value: Origin = {
    fn: inner.fn,
    supplied: inner.supplied + (how.supplied ?? 0),
    isForwarded: inner.isForwarded && !!how.isForwarded,
    returnsResult: inner.returnsResult || !!how.returnsResult,
  };
  return Object.defineProperty(wrapper, ORIGIN, { value, configurable: true });
}

/** What TypeScript and esbuild put before the generator to which they move an `async` function's parameters. */
const COMPILED_HEAD =
  /^[^{]{0,200}(?:\{\s*return|=>)[\w\s$.,()]+\((?:this|_this\d*|void 0|null),\s*(?:arguments|\[[^\]]*\]),\s*(?:void 0,\s*)?(?=function\s*\*)/;
const PLAIN_LIST = /^[\w\s$]*(?:=>|\([\w\s$,.]*\))/;

/** The source of a function, from the parameter list that its author wrote. */
export function sourceOf(fn: Callable): string {
  const source = String(fn);
  return source.includes('*') ? source.replace(COMPILED_HEAD, '') : source;
}

/** Whether the name of a parameter, or what the function does with it, shows that it holds a function. */
function holdsFunction({ name }: Parameter, source: string): boolean {
  if (isUsualCallbackName(name) || /callback$/i.test(name)) return true;
  if (/^[{[.]/.test(name)) return false;
  const word = `(?:^|[^\\w$.])${name.replace(/\$/g, '\\$')}`;
  const body = source.slice(source.indexOf(')'));
  return new RegExp(
    `${word}(?:\\?\\.|\\??\\.call|\\??\\.apply)?\\(|typeof${word}\\s*[!=]=+\\s*.function`,
  ).test(body);
}

/** Whether the last parameter is shown to be a callback, and is still free after that many arguments. */
export function declaresCallback(fn: Callable, argumentCount: number): boolean {
  const source = sourceOf(fn);
  const last = readParameters(source)?.slice(argumentCount).pop();
  return !!last && holdsFunction(last, source);
}

/** How `20`, `false`, `'text'`, `{}` and `[]` begin. `null` is a usual default of a callback. */
const DATA = /^(?:[\d.'"`{[/!~+-]|true$|false$|Infinity$|NaN$)/;

/** The positions at which a function expects data, and has no other place to look for a callback. */
function readDataPositions(source: string): boolean[] {
  const parameters = /\barguments\b/.test(source) ? [] : (readParameters(source) ?? []);
  // In `(id, options = {}, callback)`, a callback may well arrive as `options`.
  const mayShift = (later: Parameter): boolean => !later.initial || isUsualCallbackName(later.name);
  return parameters.map(
    (parameter, position) =>
      DATA.test(parameter.initial ?? '') &&
      !holdsFunction(parameter, source) &&
      !parameters.slice(position).some(mayShift),
  );
}

const dataPositions = new WeakMap<Callable, boolean[]>();

/** Whether the parameter in the callback's place has a default that cannot be a function. */
export function expectsData(wrapper: Callable, argumentCount: number): boolean {
  // `length` stops at the first default, so an ordinary callback function is never read.
  if (wrapper.length > argumentCount) return false;
  const { fn, supplied, isForwarded } = originOf(wrapper);
  if (!isForwarded) return false;
  if (!dataPositions.has(fn)) {
    const source = sourceOf(fn);
    if (PLAIN_LIST.test(source)) return false;
    dataPositions.set(fn, readDataPositions(source));
  }
  return !!dataPositions.get(fn)![argumentCount + supplied];
}

/** Adds the cause to the error of a function that has called the callback which it was never given. */
export function explainMissingCallback(error: unknown, fn: Callable, argumentCount: number): void {
  const name = error instanceof TypeError && /^(\S+) is not a function$/.exec(error.message)?.[1];
  const unfilled = name ? readParameters(sourceOf(fn))?.slice(argumentCount) : [];
  if (!unfilled?.some((parameter) => parameter.name === name)) return;
  const { message, stack } = error as Error;
  const explained = `${message}: an async function gets no callback. Return the result, or remove \`async\``;
  Object.assign(error as Error, { message: explained, stack: stack?.replace(message, () => explained) });
}
