// A rewritten file goes through the project's own Prettier and ESLint, if it was in their style before.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { ESLint } from 'eslint';
import type * as Prettier from 'prettier';

async function withPrettier(path: string, original: string, text: string): Promise<string> {
  try {
    const entry = pathToFileURL(createRequire(path).resolve('prettier')).href;
    const prettier = ((await import(entry)) as { default: typeof Prettier }).default;
    const options = { ...(await prettier.resolveConfig(path, { editorconfig: true })), filepath: path };
    return (await prettier.check(original, options)) ? await prettier.format(text, options) : text;
  } catch {
    // The project has no Prettier, or none that reads this file.
    return text;
  }
}

const linters = new Map<string, ESLint>();

async function withEslint(path: string, original: string, text: string): Promise<string> {
  try {
    const require = createRequire(path);
    const entry = require.resolve('eslint');
    const linter =
      linters.get(entry) ?? new (require(entry) as { ESLint: typeof ESLint }).ESLint({ fix: true });
    linters.set(entry, linter);
    const fixed = async (code: string) =>
      (await linter.lintText(code, { filePath: path }))[0]?.output ?? code;
    return (await fixed(original)) === original ? await fixed(text) : text;
  } catch {
    // The project has no ESLint from version 7 on, or no settings for this file.
    return text;
  }
}

export const formatted = async (path: string, original: string, text: string): Promise<string> =>
  withPrettier(path, original, await withEslint(path, original, text));
