// The log for `migrate --finish --seen`: which wrappers ran, who gave them a callback, and whether a flow got an array.
// It holds places and counts, never values. Each line is appended by one write, so processes can share the file.
import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { callbackIn } from '../../adapters/signature.js';
import type { Callable } from '../../core/types.js';
import { callerOf, framesAbove, isOwn } from './sites.js';

type Library = Record<string, unknown>;
type Fact = { wrapper: string; callbackFrom?: string } | { flow: string; isArray: boolean };

const WRAPPERS = ['nodeify', 'nodeifyVoid'];
const FLOWS = ['map', 'each', 'forEach', 'eachSeries', 'forEachSeries'];
const WITH_PROMISES = /dist.(v\d.)?library\.js$/;
/** A program may change its folder later. */
const START = process.cwd();
const WATCHED = Symbol.for('async-classic.seen');

export class SeenLog {
  private readonly counts = new Map<string, number>();
  private readonly files = new Set<string>();
  private readonly path: string;

  constructor(path: string) {
    this.path = resolve(path);
  }

  private write(entry: object): void {
    appendFileSync(this.path, `${JSON.stringify(entry)}\n`);
  }

  /** The place from which `entry` was called. The first place in a file also logs which version of that file runs. */
  private placeAbove(entry: Callable): string {
    const { file, line } = callerOf(entry);
    const name = relative(START, file).replace(/\\/g, '/');
    if (!this.files.has(file) && existsSync(file)) {
      const text = readFileSync(file, 'utf8')
        .replace(/^\uFEFF/, '')
        .replace(/\r\n/g, '\n');
      this.write({ file: name, sha256: createHash('sha256').update(text).digest('hex') });
    }
    this.files.add(file);
    return `${name}:${line}`;
  }

  /** The first time is written at once, for a server is often killed. */
  private count(fact: Fact): void {
    const key = JSON.stringify(fact);
    const before = this.counts.get(key);
    if (before === undefined) this.write({ ...fact, count: 1 });
    this.counts.set(key, before === undefined ? 0 : before + 1);
  }

  /** Writes how often each fact has occurred again. */
  flush(): void {
    this.counts.forEach((count, key) => {
      if (count) this.write({ ...(JSON.parse(key) as Fact), count });
      this.counts.set(key, 0);
    });
  }

  private watchWrapper(make: Callable): Callable {
    const watchCalls = (
      wrapped: Callable,
      wrapper: string,
      options: { arity?: number; callbackAt?: number } = {},
    ): Callable => {
      const apply: Required<ProxyHandler<Callable>>['apply'] = (target, self, args: unknown[]) => {
        const hasCallback = callbackIn(args, options.arity, options.callbackAt) >= 0;
        // Our adapters and flows need no callback once the function is a plain async one. Those of an exact entry do.
        const [frame] = hasCallback ? framesAbove(apply, 1) : [];
        const isFromOutside =
          hasCallback && !(frame && isOwn(frame) && WITH_PROMISES.test(frame.getFileName() ?? ''));
        this.count({ wrapper, ...(isFromOutside && { callbackFrom: this.placeAbove(apply as Callable) }) });
        return Reflect.apply(target, self, args);
      };
      return new Proxy(wrapped, { apply });
    };
    const entry: Callable = (...args) => {
      const made = make(...args);
      return typeof made === 'function'
        ? watchCalls(made as Callable, this.placeAbove(entry), args[1] ?? undefined)
        : made;
    };
    return entry;
  }

  private watchFlow(run: Callable): Callable {
    const entry: Callable = (...args) => {
      const [items] = args;
      if (args.length !== 2) return run(...args);
      const flow = this.placeAbove(entry);
      const length =
        Array.isArray(items) && Object.keys(items).length === items.length ? items.length : undefined;
      this.count({ flow, isArray: length !== undefined });
      const checkLength = (): void =>
        void ((items as unknown[]).length === length || this.count({ flow, isArray: false }));
      const outcome = run(...args) as Promise<unknown>;
      // A `then` of ours would hide a rejection that nobody handles, so the program gets the promise of `finally`.
      return length === undefined || !(outcome instanceof Promise) || 'observed' in outcome
        ? outcome
        : outcome.finally(checkLength);
    };
    return Object.defineProperty(entry, 'length', { value: run.length });
  }

  watch(library: Library & { [WATCHED]?: true }): void {
    if (library[WATCHED]) return;
    Object.defineProperty(library, WATCHED, { value: true });
    for (const name of [...WRAPPERS, ...FLOWS].filter((each) => typeof library[each] === 'function')) {
      const original = library[name] as Callable;
      library[name] = WRAPPERS.includes(name) ? this.watchWrapper(original) : this.watchFlow(original);
      if (library.default) (library.default as Library)[name] = library[name];
    }
  }
}

/** Watches the entries with promises, if a log is wanted. `load` requires a file of the built package. */
export function startLog(load: (file: string) => Library): SeenLog | undefined {
  const path = process.env.ASYNC_CLASSIC_SEEN;
  if (!path) return undefined;
  const log = new SeenLog(path);
  for (const folder of ['', 'v2/', 'v1/', 'v0/']) log.watch(load(`../${folder}index.js`));
  return log;
}
