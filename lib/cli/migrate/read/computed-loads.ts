// What a `require` or an `import()` may load, if its path is computed.
import type * as t from '@babel/types';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { append } from '../../maps.js';
import type { Modules } from './modules.js';
import { endsOfPath } from './strings.js';
import { Escape, settle, unknown, type Cell, type Value } from './values.js';

const TEST_FILE = /(^|[\\/._-])(tests?|specs?|__tests__)[\\/._-]/;

const isUnclaimed = ({ fn, members, exposure }: Value): boolean =>
  !(exposure & Escape.Loaded) && (!!fn || members.size > 0);

export class ComputedLoads {
  /** The first request whose beginning is unknown. */
  private blindLoad: t.Node | undefined;

  constructor(
    private readonly modules: Modules,
    private readonly exportsOf: (path: string) => Cell,
  ) {}

  load(request: t.Node | undefined, from: string): Cell {
    const { prefix, suffix } = endsOfPath(request);
    const cell = unknown();
    if (suffix.endsWith('.json')) return cell;
    if (!prefix.startsWith('.') && !isAbsolute(prefix)) {
      this.blindLoad ??= request;
      return cell;
    }
    // `resolve` would drop a slash at the end.
    const start = resolve(dirname(from), `${prefix}_`).slice(0, -1);
    for (const path of this.modules.files) {
      if (!path.startsWith(start)) continue;
      const exports = this.exportsOf(path);
      exports.expose(Escape.Loaded, request);
      // The files right in that folder are what it is likely to be, and show how it calls back.
      if (path.includes(sep, start.length)) exports.expose(Escape.Member, request);
      else exports.into(cell);
    }
    return cell;
  }

  /**
   * A load by a path of which nothing is known reaches the files that nothing else loads, tests apart, and every folder
   * that consists mostly of those. Any other file is assumed to be called by name, which shows as a stray call.
   */
  exposeToBlindLoad(loads: Map<string, string[]>): void {
    if (!this.blindLoad) return;
    const isTest = (path: string): boolean =>
      TEST_FILE.test(relative(this.modules.packageOf(path)?.folder ?? '', path));
    const loaded = new Set([...loads].flatMap(([from, paths]) => (isTest(from) ? [] : paths)));
    const folders = new Map<string, { path: string; exports: Cell }[]>();
    for (const path of this.modules.files)
      append(folders, dirname(path), { path, exports: this.exportsOf(path) });
    settle();
    for (const files of folders.values()) {
      const unclaimed = files.filter(
        ({ path, exports }) => !loaded.has(path) && [...exports.values].some(isUnclaimed),
      );
      for (const { exports } of unclaimed.length * 2 >= files.length ? files : unclaimed)
        exports.expose(Escape.Member, this.blindLoad);
    }
  }
}
