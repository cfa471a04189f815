import { checkOptions } from '../core/check.js';
import { assign } from '../core/platform/built-ins.js';
import { asPromisified } from '../core/style/marks.js';
import { needsCallback } from '../core/style/style.js';
import type { Callable } from '../core/types.js';
import { promisified, resultRules } from './cb-to-promise.js';
import { adaptAll, methodRules } from './methods.js';
import { callbackPosition, copyProperties } from './signature.js';
import type { CbToPromiseOptions, MethodOptions, PromisifiedAll } from './types.js';

/**
 * Applies `cbToPromise` to the methods of an object, inherited ones too. Classes, event methods and iterators stay
 * as they are. So do functions named `…Sync` or `…Stream`, unless they need a callback.
 * @param source An object, a module or a function with methods.
 * @param options {@link CbToPromiseOptions}, and `include` and `exclude` to choose the methods. Each of those two
 * is an array of names or regular expressions.
 * @returns A live view of `source`. The original is not changed.
 * @example
 * const store = async.cbToPromiseAll({ prefix: '#', read(id, callback) { callback(null, this.prefix + id); } });
 * await store.read(1); // => '#1'
 */
export function cbToPromiseAll<
  Source extends object,
  Many extends boolean = false,
  Included extends string | RegExp = never,
  Excluded extends string | RegExp = never,
  First extends boolean = true,
>(
  source: Source,
  options?: CbToPromiseOptions<Many, First> & MethodOptions<Included, Excluded>,
): PromisifiedAll<Source, Many, Included, Excluded, First> {
  const checked = checkOptions('cbToPromiseAll', options, assign({}, resultRules, methodRules));
  return adaptAll('cbToPromiseAll', source, {
    include: checked.include,
    exclude: checked.exclude,
    adapt(method, key) {
      const adapted = promisified(method, checked);
      if (checked.include || !/(?:Sync|Stream)$/.test(String(key))) return adapted;
      // Given its function, as in `walkSync(folder, visit)`, it returns its result at once.
      const either: Callable = function (...args) {
        return (args.length >= method.length && callbackPosition(args) >= 0 ? method : adapted).apply(
          this,
          args,
        );
      };
      return copyProperties(asPromisified(either), adapted, adapted.length);
    },
    keeps: (key, method) =>
      /(?:Sync|Stream)$/.test(key) && !needsCallback(method, Math.max(method.length - 1, 0)),
    // Without a listener, `once('close')` can only mean to wait for the event.
    awaitsEvent: (args) => args.length === 1 && callbackPosition(args) < 0,
  }) as PromisifiedAll<Source, Many, Included, Excluded, First>;
}
