import Module from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type Threads from 'node:worker_threads';
import { DIST, replacementFor } from './majors.js';
import type { FlavourFolder } from '../../compat/releases.js';
import { resolverFor, type Resolve } from './resolver.js';

type Resolver = (
  request: string,
  parent: { filename?: string | null } | undefined,
  ...rest: unknown[]
) => string;

interface Loader {
  _resolveFilename: Resolver;
  register?(url: string): void;
  registerHooks?(hooks: { resolve: Resolve }): void;
  [INSTALLED]?: boolean;
}

const INSTALLED = Symbol.for('async-classic.register');
const loader = Module as unknown as Loader;

function serveRequire(flavour: FlavourFolder): void {
  const original = loader._resolveFilename;
  loader._resolveFilename = function (request, parent, ...rest) {
    if (!/^async(?:\/|$)/.test(request)) return original.call(this, request, parent, ...rest);
    const find = (name: string): string | undefined => {
      try {
        return original.call(this, name, parent, ...rest);
      } catch {
        return undefined;
      }
    };
    const replacement = replacementFor(
      flavour,
      request,
      parent?.filename ? dirname(parent.filename) : process.cwd(),
      find('async/package.json') ?? find('async'),
    );
    return replacement?.commonJs ?? original.call(this, request, parent, ...rest);
  };
}

/** Preloads also run on the thread that Node starts for `import` hooks, which has no port to a parent. */
export function isHookThread(): boolean {
  // A Node without such hooks may have no threads either.
  if (!loader.register) return false;
  const { isMainThread, parentPort } = module.require('node:worker_threads') as typeof Threads;
  return !isMainThread && !parentPort;
}

/** Serves every later import of async in this thread from this package. The first preload decides the flavour. */
export function install(flavour: FlavourFolder): void {
  if (loader[INSTALLED] || isHookThread()) return;
  loader[INSTALLED] = true;
  serveRequire(flavour);
  if (loader.registerHooks) loader.registerHooks({ resolve: resolverFor(flavour) });
  else loader.register?.(pathToFileURL(join(DIST, flavour, 'register/hooks.js')).href);
}
