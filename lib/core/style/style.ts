// The one place that decides a function's style. The evidence, strongest first: marks, a native `async`, `length`,
// and last the source text. That is for calls which would hang or throw without it, since minifiers change it.
// docs/callbacks-and-promises.md lists each use of it.
import { TAG } from '../platform/built-ins.js';
import type { Callable, Keyed } from '../types.js';
import { isNativeAsync, isPromisified, originOf } from './marks.js';
import { shows, sourceOf, type Parameter, type Source } from './source-text.js';

// How a body uses a parameter, which `@` stands for.
const CALLED = / @ (\? \. )?\(| @ (\? )?\.(call|apply|bind) /;
const TESTED_AS_FUNCTION =
  /(ction|ject). [!= ]+typeof @ |typeof @ [!= ]+.(fun|obj)| @ (instanceof|\.constructor) |unction \( @ \)/;
const HANDED_ON = /[(,=] @ [,);}]/;
/** Nobody awaits a call to which they give a callback, or chains on it. */
const IN_AWAITED_CALL =
  / (await|yield) [\w$]+( \.\w+)* \((?:[^()]|\([^()]*\))* @ [,)}]| @ \) \.(then|catch) /;
const GIVEN_TO_A_LOOP_OR_EVENT =
  /\.(map|flatMap|filter|forEach|reduce|find|some|every|sort|then|on|once) \(( \S+ ,)? @ /;
const ASSIGNED = / @ = [^=]/;
const GUARDED = /(if \(|& &|\| \||!|typeof|unction \() @ (?!\()| @ (\?|& &|\| \||[!=] =)/;
const GIVEN_NO_ERROR = / @ (\? \. )?\( (null|undefined|void) /;
const GIVEN_AN_ERROR = / @ (\? \. )?\( err(or)? [,)]/;
const GIVEN_NOTHING = / @ \( \)/;
const RETURNS_A_VALUE = /(^ =>| return) (?!@ \(|void |[;{}])|return \{/;

const MAKES_A_PROMISE = /\bPromise\b|\.then |__a(waiter|sync)/;
/** How `20`, `false`, `'text'`, `{}` and `[]` begin. `null` is a usual default of a callback. */
const DATA = /^(?:[\d.'"`{[/!~+-]|true$|false$|Infinity$|NaN$)/;

export const isUsualCallbackName = (name = ''): boolean => /^(?:cb|callback|done|next)$/.test(name);
/** `done` and `next` also name flags and cursors. */
const isClearCallbackName = (name: string): boolean => /^cb$|callback$/i.test(name);
const isNamedCallback = ({ name }: Parameter): boolean =>
  isUsualCallbackName(name) || isClearCallbackName(name);

const isNamedData = ({ name, initial }: Parameter): boolean =>
  initial === 'null' &&
  name.length > 2 &&
  !/^(?:fun|re(?:ply|s)|on[A-Z]|then|finish)|(?:Cb|Fn|andler|istener)$/.test(name);

const makesPromise = (source: Source): boolean => source.isCompiled || MAKES_A_PROMISE.test(source.body);

function holdsFunction({ body }: Source, parameter: Parameter): boolean {
  return (
    isNamedCallback(parameter) || shows(body, CALLED, parameter) || shows(body, TESTED_AS_FUNCTION, parameter)
  );
}

/** The usual case, which every entry treats alike: it declares a callback after its arguments, and is no `async`. */
export function isOrdinary(fn: unknown, argumentCount: number): boolean {
  return typeof fn === 'function' && !isNativeAsync(fn) && !isPromisified(fn) && fn.length > argumentCount;
}

function isDataPosition(source: Source, position: number): boolean {
  const { parameters, body } = source;
  const own = parameters[position];
  // In `(id, options = {}, fn = noop)`, a callback may well arrive as `options`, and move on from there.
  // Not so in `(id, size = 20, cursor = null)`, where nothing reads like options or like a callback.
  const isPaging = /^\d/.test(own.initial ?? '') && parameters.slice(position + 1).every(isNamedData);
  const mayShift = !isPaging && !makesPromise(source) && shows(body, HANDED_ON, own);
  const takesNoCallback = (each: Parameter): boolean =>
    !!each.initial &&
    !holdsFunction(source, each) &&
    (DATA.test(each.initial) || (each !== own && !mayShift && !shows(body, ASSIGNED, each)));
  return (
    parameters.slice(position).every(takesNoCallback) &&
    !/ arguments /.test(body) &&
    (source.isCompiled || shows(source.ownBody, RETURNS_A_VALUE, own))
  );
}

/** Whether it returns its result, and a callback would take the place of a default such as `20` or `false`. */
function expectsData(wrapper: Callable, argumentCount: number): boolean {
  // `length` stops at the first default, so an ordinary callback function is never read.
  if (wrapper.length > argumentCount) return false;
  const { fn, supplied, isForwarded } = originOf(wrapper);
  if (!isForwarded) return false;
  const source = sourceOf(fn);
  source.dataPositions ??= source.parameters.map((_, position) => isDataPosition(source, position));
  return !!source.dataPositions[argumentCount + supplied];
}

/** Whether it is called without a callback after that many arguments, and ends by its promise. */
export function returnsPromise(fn: Callable, argumentCount: number): boolean {
  return isNativeAsync(fn) || isPromisified(fn) || expectsData(fn, argumentCount);
}

/**
 * Whether a function that would be called without a callback cannot do its work so. `hasResult` says that what it
 * returns is known to be its result. A parameter that it can do without is then left empty, for that may be a hook.
 */
export function needsCallback(fn: Callable, argumentCount: number, hasResult = isNativeAsync(fn)): boolean {
  const source = sourceOf(fn);
  const needs = (source.needs ??= []);
  return (needs[argumentCount * 2 + Number(hasResult)] ??= showsNeed(source, argumentCount, hasResult));
}

function showsNeed(source: Source, argumentCount: number, hasResult: boolean): boolean {
  const { parameters, body, ownBody } = source;
  const last = parameters[parameters.length - 1];
  if (parameters.length <= argumentCount || /^[{[.]/.test(last.name)) return false;
  const is = (use: RegExp): boolean => shows(body, use, last);
  const returnsValue = shows(ownBody, RETURNS_A_VALUE, last);
  const isNamed = isNamedCallback(last);
  const isOptional = !!last.initial || is(GUARDED);

  if (isOptional && (hasResult || (returnsValue && makesPromise(source))))
    return (
      !returnsValue &&
      (is(GIVEN_NO_ERROR) || (isClearCallbackName(last.name) && is(HANDED_ON) && !is(IN_AWAITED_CALL)))
    );
  // It would arrive in an earlier parameter, from which nothing takes it.
  if (isOptional && parameters.length > argumentCount + 1 && !is(ASSIGNED) && !is(HANDED_ON)) return false;
  // In `return list(bucket, next)` it is as likely a cursor.
  const isDataName =
    hasResult || makesPromise(source) ? !isClearCallbackName(last.name) : last.name === 'next';
  const mayBeData = returnsValue && !is(ASSIGNED) && isDataName;
  if (!is(CALLED)) return is(HANDED_ON) && isNamed && !mayBeData && !is(IN_AWAITED_CALL);
  if (isNamed || is(GIVEN_NO_ERROR)) return true;
  return !isOptional && !returnsValue && (!hasResult || is(GIVEN_NOTHING));
}

/** Whether a function that the user says takes a callback shows that it takes none after that many arguments. */
export function refusesCallback(fn: Callable, argumentCount: number): boolean {
  if (!isNativeAsync(fn)) return returnsPromise(fn, argumentCount);
  return isPromisified(fn) || !needsCallback(fn, argumentCount);
}

/** A promise has started its work already. Any other thenable, such as a query, may start it on `then`. */
export function isPromise(thenable: object): boolean {
  const isOfQ = 'promiseDispatch' in thenable;
  return isOfQ || typeof (thenable.constructor as { resolve?: unknown } | undefined)?.resolve === 'function';
}

/** Whether the thenable that a function has returned, though it was given a callback, is its outcome. */
export function endsByThenable(fn: Callable, argumentCount: number, thenable: object): boolean {
  if (fn.length > argumentCount || isNativeAsync(fn)) return false;
  if (isPromise(thenable)) return true;
  // A wrapper may have handed the callback on to a query, which `then` would run a second time.
  const { text } = sourceOf(fn);
  return !/\barguments\b|^[^)]*\.\.\./.test(text) && !('exec' in thenable && /\[native code\]/.test(text));
}

const lastParameterOf = ({ parameters }: Source): Parameter =>
  parameters[parameters.length - 1] ?? { name: '@' };

/** Whether it has no result but by a callback: it is not `async`, and returns nothing or only `this`. */
function returnsNothing(fn: Callable): boolean {
  const source = sourceOf(fn);
  const code = source.ownBody.replace(/ return this (?=[;}])/g, ' ');
  return !isNativeAsync(fn) && !source.isCompiled && !shows(code, RETURNS_A_VALUE, lastParameterOf(source));
}

/** The rule for a method under `nodeifyAll`. One that returns nothing gets any callback that it declares and uses. */
export function methodTakesCallback(fn: Callable, argumentCount: number): boolean {
  const source = sourceOf(fn);
  const last = lastParameterOf(source);
  if (needsCallback(fn, argumentCount)) return true;
  if (source.parameters.length <= argumentCount || !returnsNothing(fn)) return false;
  return shows(source.body, isClearCallbackName(last.name) ? / @ / : GIVEN_AN_ERROR, last);
}

/** Whether such a method may keep its callback or compare it, and so must get the caller's own function. */
export function mayKeepCallback(fn: Callable): boolean {
  const source = sourceOf(fn);
  const is = (use: RegExp): boolean => shows(source.body, use, lastParameterOf(source));
  return returnsNothing(fn) && (is(HANDED_ON) || !is(CALLED));
}

/** Whether it only hands its callback on inside another function, so that its promise says nothing of the outcome. */
export function handsCallbackOnLater(fn: Callable): boolean {
  const source = sourceOf(fn);
  const last = lastParameterOf(source);
  // A compiler moves the whole body of an `async` function into another function.
  if (!isClearCallbackName(last.name) || /__a(waiter|sync)/.test(source.ownBody)) return false;
  return !shows(source.ownBody, / @ /, last) && !shows(source.body, CALLED, last);
}

function parameterAt({ parameters }: Source, position: number): Parameter | undefined {
  const last = parameters[parameters.length - 1];
  return parameters[position] ?? (last?.name === '...' ? last : undefined);
}

/** Whether it calls the parameter at that position, or gives it to a loop or an event. */
export function usesAsFunction(fn: Callable, position: number): boolean {
  const source = sourceOf(fn);
  const parameter = parameterAt(source, position);
  return (
    !!parameter &&
    (holdsFunction(source, parameter) || shows(source.body, GIVEN_TO_A_LOOP_OR_EVENT, parameter))
  );
}

/** Whether a method that was never given a callback has a use of its own for a function at that position. */
export function takesFunctionAt(fn: Callable, position: number): boolean {
  const source = sourceOf(fn);
  if (!parameterAt(source, position)) return / arguments /.test(`${source.body} `) && returnsNothing(fn);
  return usesAsFunction(fn, position) || !(isNativeAsync(fn) || makesPromise(source));
}

/** The stricter question for a method that its constructor has bound: whether it cannot do without that function. */
export function requiresFunctionAt(fn: Callable, position: number): boolean {
  const source = sourceOf(fn);
  const isNamed = isClearCallbackName(lastParameterOf(source).name) && !makesPromise(source);
  if ((isNamed && methodTakesCallback(fn, position)) || returnsNothing(fn))
    return takesFunctionAt(fn, position);
  const parameter = parameterAt(source, position);
  const is = (use: RegExp): boolean => shows(source.body, use, parameter!);
  return !!parameter && !parameter.initial && !is(GUARDED) && (is(CALLED) || is(GIVEN_TO_A_LOOP_OR_EVENT));
}

/** Duktape gives no source text. */
export const hidesSource = (fn: Callable): boolean =>
  /\{ \[(ecmascript|lightfunc) code\] \}/.test(sourceOf(fn).text);

/** `parseInt` and `JSON.parse` declare a second parameter, and it is no callback. */
export function isBuiltIn(fn: Callable): boolean {
  return /^function \w+\(\) \{\s*\[native code\]/.test(Function.prototype.toString.call(fn));
}

/** For a function that may also be plainly synchronous: whether it declares a callback after its arguments. */
export function takesCallback(fn: Callable, argumentCount: number): boolean {
  return isOrdinary(fn, argumentCount) && !isBuiltIn(fn);
}

/** The same, given the arguments. One of our wrappers would take a function in last place for its callback. */
export function takesCallbackAfter(fn: Callable, args: unknown[]): boolean {
  const mistakesLast = typeof args[args.length - 1] === 'function' && !originOf(fn).isForwarded;
  return mistakesLast || takesCallback(fn, args.length);
}

/** How many parameters the user's function declares, beyond those that its wrappers fill. */
export function declaredBy(wrapper: Callable): number {
  const { fn, supplied } = originOf(wrapper);
  return isBuiltIn(fn) ? 0 : Math.max(fn.length - supplied, 0);
}

/**
 * Leaves out the arguments that a function has no room for before its callback. A count of parameters cannot tell
 * `(callback)` from `(signal)`, so this looks for the usual names of a callback.
 */
export function upToCallback(wrapper: Callable, args: unknown[]): unknown[] {
  const { fn, supplied, returnsResult } = originOf(wrapper);
  const declared = fn.length - supplied;
  if (returnsResult || declared < 1 || declared > args.length) return args;
  return isUsualCallbackName(sourceOf(fn).parameters[fn.length - 1]?.name)
    ? args.slice(0, declared - 1)
    : args;
}

/** Whether a loop's test has no way to reach a callback, so that what it returns must be its result. */
export function cannotCallBack(test: Callable): boolean {
  const { parameters, text } = sourceOf(test);
  return !parameters.length && /^[\w\s$]*\(/.test(text) && !/\barguments\b| code\]/.test(text);
}

/** A task of async 1 gets `(callback, results)`. An async one wants the results, unless it calls its parameter. */
export function wantsOnlyResults(task: Callable): boolean {
  if (!isNativeAsync(task) || task.length > 1) return false;
  const { parameters, body } = sourceOf(task);
  if (!task.length || !/^[\w$]+$/.test(parameters[0]?.name ?? '')) return true;
  return !isUsualCallbackName(parameters[0].name) && !shows(body, / @ \(/, parameters[0]);
}

export const isGenerator = (fn: unknown): boolean => /Generator/.test(String((fn as Keyed)[TAG]));

const USES_A_YIELD = /(?:\breturn|[=([])\s*yield\b/;
const ENDS_WITH_A_RESULT = /\breturn[ \t]*(?:[^\s;{}][^;{}]*|\{[^;]*\});?\s*\}$/;

/** A generator function that returns a result, or uses what a `yield` gives back. */
export function isCoroutine(fn: Callable): boolean {
  if ((fn as unknown as Keyed)[TAG] !== 'GeneratorFunction') return false;
  const { text } = sourceOf(fn);
  return USES_A_YIELD.test(text) || ENDS_WITH_A_RESULT.test(text);
}

/** A `class`, or an ES5 constructor whose prototype has members or a parent. */
export function isClass(fn: Callable): boolean {
  const { prototype } = fn as { prototype?: object };
  if (!prototype || isGenerator(fn)) return false;
  if (/^class\b/.test(Function.prototype.toString.call(fn))) return true;
  const parent: unknown = Object.getPrototypeOf(prototype);
  const hasMembers = Object.getOwnPropertyNames(prototype).length > 1;
  return /^[A-Z]/.test(fn.name) && (hasMembers || !!(parent && Object.getPrototypeOf(parent)));
}

/** Whether it matters on which object a method is called. */
export function usesThis(method: Callable): boolean {
  return /\bthis\b|\bsuper\b| code\]/.test(Function.prototype.toString.call(method));
}

/** Adds the cause to the error of a function that has called the callback which it was never given. */
export function explainMissingCallback(error: unknown, fn: Callable, argumentCount: number): void {
  if (!(error instanceof TypeError)) return;
  const { message, stack } = error;
  const unfilled = sourceOf(fn).parameters.slice(argumentCount);
  if (!unfilled.some(({ name }) => message === `${name} is not a function`)) return;
  error.message += ': an async function gets no callback. Return the result, or remove `async`';
  error.stack = stack?.replace(message, () => error.message);
}
