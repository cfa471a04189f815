import { existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { checkPreload, reportAtExit, type Preload } from '../debug/test-run.js';

interface JestConfig {
  rootDir?: string;
  preset?: string | null;
  projects?: (string | JestConfig)[];
  resolver?: string | null;
  setupFilesAfterEnv?: string[];
}

/** What our resolver is told. */
export interface Settings {
  preload: Preload;
  /** The resolver that each project had before ours, by the project's folder. The first is the default. */
  resolvers: [rootDir: string, resolver: string | null][];
}

const RESOLVER = join(__dirname, 'resolver.js');

/** Jest takes the resolver of a preset only where the configuration names none, so ours must call it. */
function resolverOfPreset(preset: string, rootDir: string): string | null {
  const load = createRequire(join(rootDir, 'package.json'));
  const name = preset.replace('<rootDir>', rootDir);
  const paths = [...['.json', '.js', '.cjs', '.mjs'].map((end) => `${name}/jest-preset${end}`), name];
  for (const path of paths) {
    let file;
    try {
      file = load.resolve(path);
    } catch {
      continue;
    }
    try {
      const loaded = load(file) as JestConfig & { default?: JestConfig };
      return (loaded.default ?? loaded).resolver ?? null;
    } catch {
      break;
    }
  }
  console.warn(
    `withPreload: the preset ${preset} cannot be read. If it has a resolver, name that in your configuration.`,
  );
  return null;
}

/** A resolver is told only the folder of its project. So projects that share a folder each need a file of their own. */
function ownResolverFile(resolver: string | null): string {
  const folder = mkdtempSync(join(tmpdir(), 'async-classic-jest-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, 'resolver.js');
  writeFileSync(
    file,
    `exports.sync = require(${JSON.stringify(RESOLVER)}).before(${JSON.stringify(resolver)});\n`,
  );
  return file;
}

function addPreload(settings: Settings, config: JestConfig, parentDir: string): JestConfig {
  const { preset, projects, setupFilesAfterEnv = [] } = config;
  const folder = resolve(parentDir, (config.rootDir ?? '.').replace('<rootDir>', parentDir));
  const rootDir = existsSync(folder) ? realpathSync(folder) : folder;
  const { resolver = preset ? resolverOfPreset(preset, rootDir) : null } = config;
  if (resolver === RESOLVER) return config;
  const same = settings.resolvers.find(([each]) => each === rootDir);
  if (!same) settings.resolvers.push([rootDir, resolver]);
  const differs = !!same && !!resolver && resolver !== same[1];
  if (projects?.some((project) => typeof project === 'string'))
    console.warn(
      'withPreload: a project that is given by its path needs withPreload in its own configuration.',
    );
  return {
    ...config,
    ...(projects && {
      projects: projects.map((each) =>
        typeof each === 'string' ? each : addPreload(settings, each, rootDir),
      ),
    }),
    resolver: differs ? ownResolverFile(resolver) : RESOLVER,
    setupFilesAfterEnv: [
      ...(settings.preload === 'debug' ? [join(__dirname, 'debug.js')] : []),
      ...setupFilesAfterEnv,
    ],
  };
}

/** Gives Jest's configuration with a preload built in. Jest loads modules itself, and so ignores `node -r`. */
export function withPreload<Config extends object>(preload: Preload, config?: Config): Config {
  checkPreload('jest', preload);
  if (typeof config === 'function')
    return (async () => withPreload(preload, await (config as () => object)())) as Config;
  if (config instanceof Promise) return config.then((each) => withPreload(preload, each)) as Config;
  const settings: Settings = { preload, resolvers: [] };
  const whole = addPreload(settings, config ?? {}, process.cwd());
  // A resolver is named by its file alone, and Jest's workers inherit the environment.
  if (settings.resolvers.length) process.env.ASYNC_CLASSIC_JEST = JSON.stringify(settings);
  if (preload === 'debug') reportAtExit();
  return whole as Config;
}
