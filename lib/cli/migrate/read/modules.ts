// Which file of the project a `require` or an `import` loads, and which files a package publishes.
import { dirname, join, resolve } from 'node:path';
import { manifestIn, type Manifest } from '../../swap/installed.js';

const EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx', '.cjs', '.mjs', '.cts', '.mts'];

interface Package extends Manifest {
  folder: string;
  private?: boolean;
  module?: string;
  exports?: unknown;
}

const pathsIn = (entry: unknown): string[] =>
  typeof entry === 'string' ? [entry] : Object.values(entry ?? {}).flatMap(pathsIn);

export class Modules {
  private readonly packages = new Map<string, Package | undefined>();

  constructor(readonly files: ReadonlySet<string>) {}

  packageOf(path: string): Package | undefined {
    const folder = dirname(path);
    if (folder !== path && !this.packages.has(folder)) {
      const manifest = manifestIn(folder);
      this.packages.set(folder, manifest ? { ...manifest, folder } : this.packageOf(folder));
    }
    return this.packages.get(folder);
  }

  private fileAt(path: string): string | undefined {
    const compiledFrom = ['ts', 'tsx'].map((extension) => path.replace(/js$/, extension));
    const candidates = [path, join(path, 'index')].flatMap((base) => EXTENSIONS.map((end) => base + end));
    return [path, ...compiledFrom, ...candidates].find((candidate) => this.files.has(candidate));
  }

  resolve(request: string, from: string): string | undefined {
    if (!request.startsWith('.')) return undefined;
    const path = resolve(dirname(from), request);
    return this.fileAt(path) ?? this.fileAt(resolve(path, manifestIn(path)?.main ?? 'index'));
  }

  /** The files that a request may load, of which only the beginning is known. */
  beginningWith(prefix: string, from: string): string[] {
    const start = prefix.startsWith('.') ? join(dirname(from), prefix) : '';
    return [...this.files].filter((file) => file.startsWith(start));
  }

  /** The files that other packages load. If an entry is built from the source, that is all files of its package. */
  published(): string[] {
    const all = [...this.files];
    return [...new Set(all.map((file) => this.packageOf(file)))].flatMap((found) => {
      if (!found || found.private) return [];
      const named = pathsIn([found.main, found.module, found.exports]).filter(
        (path) => !/\.(json|d\.[cm]?ts)$/.test(path),
      );
      const entries = (named.length ? named : ['index']).map((path) =>
        this.fileAt(resolve(found.folder, path)),
      );
      if (named.length && entries.includes(undefined))
        return all.filter((file) => this.packageOf(file) === found);
      return entries.filter((entry) => entry !== undefined);
    });
  }
}
