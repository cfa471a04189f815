import type { Callable } from '../../core/types.js';
import { findingsOf } from './findings.js';
import { watchFlow } from './flows.js';
import { calledByLibrary, siteOf } from './sites.js';
import { watchStanding } from './standing.js';

const ALIAS = /^(forEach|select|find|any|all|flatMap|inject|fold|wrapSync)/;

interface Entry {
  major: number;
  isExact: boolean;
}

function watched(original: Callable, name: string, { major, isExact }: Entry): Callable {
  const watching = watchFlow(name) ?? watchStanding(name);
  const entry = function (this: unknown, ...args: unknown[]): unknown {
    // v0 and v1 defer through their own public functions.
    if (/^(setImmediate|nextTick)$/.test(name) && calledByLibrary(entry)) return original.apply(this, args);
    const site = siteOf(entry, name, major);
    site.isExact = isExact;
    for (const finding of findingsOf(name, major, args)) site.findings.add(finding);
    return watching ? watching(original.bind(this), args, site) : original.apply(this, args);
  };
  return Object.defineProperties(entry, {
    name: { value: original.name },
    length: { value: original.length },
  });
}

/** Replaces each function of a major, on the object that `require` gives, with one that is watched. */
export function watchMajor(library: Record<string, unknown>, entry: Entry): void {
  const isAlias = (name: string): boolean => ALIAS.test(name) || (entry.major === 3 && /during/i.test(name));
  const names = Object.keys(library).filter((name) => typeof library[name] === 'function');
  const replacements = new Map<unknown, Callable>();
  for (const name of names)
    if (!isAlias(name)) replacements.set(library[name], watched(library[name] as Callable, name, entry));
  for (const name of names) {
    library[name] = replacements.get(library[name]);
    if (library.default) (library.default as Record<string, unknown>)[name] = library[name];
  }
}
