import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Settings } from './index.js';
import { flavourOf, replacementFor } from '../register/majors.js';

type Resolver = (request: string, options: Options) => string;

interface Options {
  basedir: string;
  rootDir?: string;
  conditions?: string[];
  defaultResolver: Resolver;
}

const settings = JSON.parse(process.env.ASYNC_CLASSIC_JEST!) as Settings;

function load(resolver: string | null, { rootDir = process.cwd(), defaultResolver }: Options): Resolver {
  if (!resolver) return defaultResolver;
  const own = createRequire(join(rootDir, 'package.json'))(resolver.replace('<rootDir>', rootDir)) as
    Resolver | { sync: Resolver };
  return typeof own === 'function' ? own : own.sync;
}

/** Serves async, and leaves any other request to the resolver that the project had before ours. */
export const before =
  (resolver: string | null): Resolver =>
  (request, options) => {
    const replacement = replacementFor(flavourOf(settings.preload), request, options.basedir);
    if (!replacement) return load(resolver, options)(request, options);
    return options.conditions?.includes('import') ? replacement.module : replacement.commonJs;
  };

export const sync: Resolver = (request, options) => {
  const { resolvers } = settings;
  const [, resolver] =
    resolvers.find(([folder]) => folder === (options.rootDir ?? process.cwd())) ?? resolvers[0];
  return before(resolver)(request, options);
};
