import { dirname, join } from 'node:path';
import { checkPreload, reportAtExit, type Preload } from '../debug/test-run.js';
import { flavourOf, replacementFor } from '../register/majors.js';

export interface VitestPlugin {
  name: string;
  enforce: 'pre';
  config(): object;
  resolveId(request: string, importer?: string): string | undefined;
}

/** A Vitest plugin with the effect of a preload. Vite resolves the project's imports, and Node those of its dependencies. */
export function preload(name: Preload): VitestPlugin {
  checkPreload('vitest', name);
  if (name === 'debug') reportAtExit();
  return {
    name: 'async-classic',
    enforce: 'pre',
    config: () => ({ test: { setupFiles: [join(__dirname, `${name.replace('/', '-')}.mjs`)] } }),
    resolveId: (request, importer) =>
      replacementFor(flavourOf(name), request, importer ? dirname(importer) : process.cwd())?.module,
  };
}
