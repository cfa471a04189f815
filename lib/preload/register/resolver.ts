// The resolver for `import`. Node runs it apart from the program.
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { replacementFor } from './majors.js';
import type { FlavourFolder } from '../../compat/releases.js';

interface Context {
  parentURL?: string | undefined;
  conditions: string[];
}

export type Resolve = <Result>(
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => Result,
) => Result;

export function resolverFor(flavour: FlavourFolder): Resolve {
  return (specifier, context, next) => {
    const directory = context.parentURL?.startsWith('file:')
      ? dirname(fileURLToPath(context.parentURL))
      : process.cwd();
    const replacement =
      Array.from(context.conditions).includes('import') && replacementFor(flavour, specifier, directory);
    return next(replacement ? pathToFileURL(replacement.module).href : specifier, context);
  };
}
