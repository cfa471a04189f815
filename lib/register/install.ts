import Module from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isMainThread, parentPort } from 'node:worker_threads';
import { resolve } from './hooks.js';
import { replacementFor } from './majors.js';

type Resolver = (
  request: string,
  parent: { filename?: string | null } | undefined,
  ...rest: unknown[]
) => string;

interface Loader {
  _resolveFilename: Resolver;
  register?(url: string): void;
  registerHooks?(hooks: { resolve: typeof resolve }): void;
  [INSTALLED]?: boolean;
}

const INSTALLED = Symbol.for('async-classic.register');
const loader = Module as unknown as Loader;

function serveRequire(): void {
  const original = loader._resolveFilename;
  loader._resolveFilename = function (request, parent, ...rest) {
    if (!/^async(?:\/|$)/.test(request)) return original.call(this, request, parent, ...rest);
    let manifest;
    try {
      manifest = original.call(this, 'async/package.json', parent, ...rest);
    } catch {
      // No async is installed for this file.
    }
    const replacement = replacementFor(
      request,
      parent?.filename ? dirname(parent.filename) : process.cwd(),
      manifest,
    );
    return replacement?.commonJs ?? original.call(this, request, parent, ...rest);
  };
}

/** Preloads also run on the thread that Node starts for `import` hooks, which has no port to a parent. */
export function isHookThread(): boolean {
  return !isMainThread && !parentPort;
}

/** Serves every later import of async in this thread from this package. */
export function install(): void {
  if (loader[INSTALLED] || isHookThread()) return;
  loader[INSTALLED] = true;
  serveRequire();
  if (loader.registerHooks) loader.registerHooks({ resolve });
  else loader.register?.(pathToFileURL(join(__dirname, '..', 'register', 'hooks.js')).href);
}
