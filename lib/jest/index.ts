import { join } from 'node:path';
import { checkPreload, reportAtExit, type Preload } from '../debug/test-run.js';

interface JestConfig {
  resolver?: string | null;
  setupFilesAfterEnv?: string[];
}

/** Gives Jest's configuration with a preload built in. Jest loads modules itself, and so ignores `node -r`. */
export function withPreload<Config extends object>(preload: Preload, config?: Config): Config {
  checkPreload('jest', preload);
  const { resolver, setupFilesAfterEnv = [] } = (config ?? {}) as JestConfig;
  // A resolver is named by its file alone, and Jest's workers inherit the environment.
  process.env.ASYNC_CLASSIC_JEST = JSON.stringify({ preload, resolver });
  if (preload === 'debug') reportAtExit();
  return {
    ...config,
    resolver: join(__dirname, 'resolver.js'),
    setupFilesAfterEnv: [
      ...(preload === 'debug' ? [join(__dirname, 'debug.js')] : []),
      ...setupFilesAfterEnv,
    ],
  } as Config;
}
