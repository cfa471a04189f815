// Programs assign to the properties of a queue. Here that works, or throws.
import { aFunction, check } from '../../core/check.js';
import type { Callable } from '../../core/types.js';

/** Makes `q.drain = handler` do what `q.drain(handler)` does. */
export function assignable(caller: string, name: string, listen: Callable): PropertyDescriptor {
  return {
    enumerable: true,
    configurable: true,
    get: () => listen,
    set(handler: unknown) {
      check(caller, name, handler, aFunction);
      listen(handler);
    },
  };
}

/** The properties of the in-memory queue that have no meaning here. */
export function refusing(caller: string): PropertyDescriptorMap {
  const names = ['saturated', 'unsaturated', 'empty', 'buffer', 'payload', 'paused'];
  const refusal = (name: string): PropertyDescriptor => ({
    set() {
      throw new TypeError(`${caller}: ${name} cannot be set, for only the in-memory queue has it`);
    },
  });
  return Object.fromEntries(names.map((name) => [name, refusal(name)]));
}
