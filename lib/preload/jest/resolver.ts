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

/** The resolver that the project had before ours. */
function nextResolver({ rootDir = process.cwd(), defaultResolver }: Options): Resolver {
  const { resolvers } = settings;
  const [, resolver] = resolvers.find(([folder]) => folder === rootDir) ?? resolvers[0];
  if (!resolver) return defaultResolver;
  const load = createRequire(join(rootDir, 'package.json'));
  const own = load(resolver.replace('<rootDir>', rootDir)) as Resolver | { sync: Resolver };
  return typeof own === 'function' ? own : own.sync;
}

export const sync: Resolver = (request, options) => {
  const replacement = replacementFor(flavourOf(settings.preload), request, options.basedir);
  if (!replacement) return nextResolver(options)(request, options);
  return options.conditions?.includes('import') ? replacement.module : replacement.commonJs;
};
