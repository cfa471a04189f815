// Which functions of an object `nodeifyAll` and `cbToPromiseAll` adapt, and what they make of the others.
import { check, type Rule } from '../core/check.js';
import { construct, setPrototype } from '../core/platform/built-ins.js';
import { asPromisified, isNativeAsync, isPromisified, markOrigin } from '../core/style/marks.js';
import { isBuiltIn, isClass, isGenerator, needsCallback, usesThis } from '../core/style/style.js';
import type { Callable, Keyed } from '../core/types.js';
import { CONVERSIONS, EMITTER_METHODS } from './protocols.js';
import { copyProperties } from './signature.js';
import type { MethodOptions } from './types.js';
import { viewOf } from './view.js';

const isName = (name: unknown): boolean => typeof name === 'string' || name instanceof RegExp;
const someNames: Rule = [
  'an array of names or patterns',
  (list) => Array.isArray(list) && list.every(isName),
];
export const methodRules = { include: someNames, exclude: someNames };

const matches = (key: string, names: MethodOptions['include'] = []): boolean =>
  names.some((name) => (typeof name === 'string' ? name === key : key.search(name) >= 0));

/** An `on` alone may switch a lamp on. That of an emitter takes an event and a listener, or has company. */
function isEmitter(source: Keyed): boolean {
  if ('addEventListener' in source) return true;
  if (!('on' in source)) return false;
  const takesListener = (key: string): boolean => !(key in source) || (source[key] as Callable)?.length > 1;
  return 'emit' in source || 'removeListener' in source || (takesListener('on') && takesListener('off'));
}

export interface Adapting {
  include: MethodOptions['include'];
  exclude: MethodOptions['exclude'];
  adapt(method: Callable, key?: PropertyKey): Callable;
  /** The methods that this adapter leaves alone, beside the protocols. */
  keeps?(key: string, method: Callable): boolean;
  /** Whether a call of a conversion or an iterator's method is meant for the adapter after all. */
  asksForAdapter?(method: Callable, args: unknown[]): boolean;
  /** The same for an emitter's `once` and `on`. */
  awaitsEvent?(args: unknown[]): boolean;
  /** Makes what `new` returns, where the source is a class. */
  onInstance?(instance: object): object;
}

/** `protocol` and `listening` are left alone, unless a call asks for the adapter. */
type Treatment = 'adapted' | 'protocol' | 'listening' | 'kept' | 'symbol';

function treatmentOf(
  source: Keyed,
  key: PropertyKey,
  method: Callable,
  adapting: Partial<Adapting>,
): Treatment {
  if (typeof key !== 'string') return 'symbol';
  if (matches(key, adapting.exclude)) return 'kept';
  if (adapting.include) return matches(key, adapting.include) ? 'adapted' : 'kept';
  if (adapting.keeps?.(key, method)) return 'kept';
  const takesListener = /^(?:on|once|off|(?:add|remove|prepend)\w*Listener)$/.test(key) && method.length > 1;
  if (isNativeAsync(method)) return takesListener && isEmitter(source) ? 'protocol' : 'adapted';
  if (matches(key, EMITTER_METHODS) && isEmitter(source)) return /^on(ce)?$/.test(key) ? 'listening' : 'kept';
  const iterates = /^(?:keys|values|entries|next|return|throw)$/.test(key) && isBuiltIn(method);
  const converts = matches(key, CONVERSIONS) && !needsCallback(method, Math.max(method.length - 1, 0));
  return iterates || converts || isGenerator(method) ? 'protocol' : 'adapted';
}

export function isAdapted(source: object, key: string, method: Callable, options: MethodOptions): boolean {
  const treatment = treatmentOf(source as Keyed, key, method, options);
  return treatment === 'adapted' || (treatment === 'protocol' && isNativeAsync(method));
}

/** Gives a view of `source` whose methods run on it, adapted where the options and their kind allow. */
export function adaptAll(name: string, source: object, adapting: Adapting): object {
  check(name, 'source', source, ['an object', (value) => Object(value) === value]);
  const { adapt, asksForAdapter, awaitsEvent, onInstance } = adapting;

  /** Nothing shows that a function without methods is a constructor, so `new` and `instanceof` reach it. */
  function onSource(original: Callable, call: Callable, made?: Adapting['onInstance']): Callable {
    const method = function (this: unknown, ...args: unknown[]): unknown {
      if (!new.target) return call.apply(source, args);
      const instance = construct(original, args, new.target === method ? original : new.target);
      return made ? made(instance) : instance;
    };
    method.prototype = (original.prototype as unknown) ?? {};
    markOrigin(method, call, { isForwarded: true });
    if (isPromisified(call)) asPromisified(method);
    // The properties of the source itself are the view's business.
    return copyProperties(method, call, call.length, original === source ? [] : undefined);
  }

  function leftAlone(method: Callable, treatment: Treatment): Callable {
    const mayAsk = treatment === 'protocol' && asksForAdapter;
    const mayAwait = treatment === 'listening' && awaitsEvent;
    if (!mayAsk && !usesThis(method)) return method;
    const chaining = (...args: unknown[]): unknown => {
      if (mayAsk ? mayAsk(method, args) : mayAwait && mayAwait(args))
        return adapt(method).apply(source, args);
      const returned = method.apply(source, args);
      // An iterator that returns itself must not have its `next` adapted.
      return returned === source && treatment !== 'symbol' ? view : returned;
    };
    return setPrototype(onSource(method, copyProperties(chaining, method, method.length, [])), method);
  }

  function present(method: Callable, key: PropertyKey): Callable {
    if (isClass(method)) return method;
    const treatment = treatmentOf(source as Keyed, key, method, adapting);
    return treatment === 'adapted' ? onSource(method, adapt(method, key)) : leftAlone(method, treatment);
  }

  const fn = typeof source === 'function' && (source as Callable);
  const base = !fn ? {} : onSource(fn, isClass(fn) ? fn : adapt(fn), onInstance);
  const view = viewOf(source, base, present);
  return view;
}
