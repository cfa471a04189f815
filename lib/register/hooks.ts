// The resolver for `import`. Node runs it apart from the program.
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { replacementFor } from './majors.js';

interface Context {
  parentURL?: string | undefined;
  conditions: string[];
}

export function resolve<Result>(
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => Result,
): Result {
  const directory = context.parentURL?.startsWith('file:')
    ? dirname(fileURLToPath(context.parentURL))
    : process.cwd();
  const replacement =
    Array.from(context.conditions).includes('import') && replacementFor(specifier, directory);
  return next(replacement ? pathToFileURL(replacement.module).href : specifier, context);
}
