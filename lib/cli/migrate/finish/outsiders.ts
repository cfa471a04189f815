// The code that may call the project and is not analysed: components, files that do not parse, and plugins.
import { existsSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { sync as glob } from 'globby';
import { manifestIn } from '../../swap/installed.js';
import { findFiles, OTHER_CODE } from '../files.js';
import { Workspace } from '../workspace.js';

const LOADS_PROJECT = /(require\s*\(?|from|import)\s*['"`](\.|@\/|~|#|src|lib|app)|\bsrc=["'][^"']*\.[jt]s/;
/** How a plugin reaches into the application that has loaded it. */
const LOADS_HOST = /\b(module\.parent|require\.main)(\.parent)*\.require\(/;

const textOf = (path: string): string => readFileSync(path, 'latin1');

function pluginFilesOf(root: string): string[] {
  return Object.keys(manifestIn(root)?.dependencies ?? {}).flatMap((name) => {
    const folder = join(root, 'node_modules', name);
    const main = manifestIn(folder)?.main ?? 'index.js';
    const [entry] = [main, `${main}.js`]
      .map((file) => join(folder, file))
      .filter((path) => /\.js$/.test(path) && existsSync(path));
    if (!entry || !LOADS_HOST.test(textOf(entry))) return [];
    return glob('**/*.js', { cwd: folder, absolute: true, ignore: ['node_modules/**'] }).filter((path) =>
      /\.require\(|require\(['"]\./.test(textOf(path)),
    );
  });
}

/** For each word in such code, a file that has it. A plugin can only reach members, so only those count there. */
export function wordsOfOutsiders({ roots, excluded, unread }: Workspace): Map<string, string> {
  const words = new Map<string, string>();
  const note = (path: string, pattern: RegExp): void => {
    for (const [, word] of textOf(path).matchAll(pattern)) words.set(word, relative('', path));
  };
  for (const path of roots.flatMap(pluginFilesOf)) note(path, /(?:\.|\{ ?)([\w$]+)/g);
  const components = findFiles(roots, excluded, { pattern: OTHER_CODE, withHidden: true });
  for (const path of [...unread, ...components])
    if (unread.includes(path) || LOADS_PROJECT.test(textOf(path))) note(path, /([\w$]+)/g);
  return words;
}
