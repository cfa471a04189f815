// How an awaited call reaches a function that still takes a callback.
import * as t from '@babel/types';
import { EMITTER_METHODS } from '../../../adapters/protocols.js';
import type { Call } from '../lower/nodes.js';
import { required } from '../read/library.js';
import type { File } from '../read/project.js';
import { bindingOf, constantOf, functionAround, lastName } from '../read/syntax.js';
import type { Printing } from './expressions.js';
import type { Imports } from './imports.js';
import type { SharedAdapters } from './shared-adapters.js';

/** These do the same in `fs.promises`. */
const OF_FS =
  /^(l?stat|mkdir|readdir|unlink|rmdir|rename|access|copyFile|readlink|symlink|link|chmod|utimes|mkdtemp)$/;
/** So do these when they are given a path, and not a descriptor. */
const OF_FS_BY_PATH = /^(readFile|writeFile|appendFile)$/;

/** The module that a variable holds for all of its life. */
function moduleIn(node: t.Node, { source }: File): string | undefined {
  const declaration = bindingOf(node)?.path;
  if (declaration?.parentPath?.isImportDeclaration())
    return declaration.isImportSpecifier() ? undefined : declaration.parentPath.node.source.value;
  return required(source, constantOf(node))?.value;
}

function hasPromiseForm({ callee, args: [first] }: Call, file: File): boolean {
  if (
    !t.isMemberExpression(callee) ||
    !/^(node:)?fs$/.test(moduleIn(callee.object, file) ?? '') ||
    file.oldestNode() < 12
  )
    return false;
  const path = first?.kind === 'source' ? first.node : undefined;
  const name =
    first?.kind === 'variable' ? first.name : lastName(t.isCallExpression(path) ? path.callee : path);
  const isPath =
    t.isStringLiteral(path) ||
    t.isTemplateLiteral(path) ||
    t.isBinaryExpression(path) ||
    /^(join|resolve)$|(path|filename)$/i.test(name ?? '');
  return OF_FS.test(lastName(callee) ?? '') || (OF_FS_BY_PATH.test(lastName(callee) ?? '') && isPath);
}

export function throughAdapter(
  call: Call,
  file: File,
  imports: Imports,
  shared: SharedAdapters,
  copy: (node: t.Node) => string,
): ReturnType<Printing['reach']> {
  const { callee, self, isArrayed, isErrorless } = call;
  const isMember = t.isMemberExpression(callee) && !self;
  const member = isMember
    ? callee.computed
      ? `[${copy(callee.property)}]`
      : `.${copy(callee.property)}`
    : '';
  if (isMember && !isArrayed && hasPromiseForm(call, file))
    return { callee: `${copy(callee.object)}.promises${member}` };
  const options = isArrayed ? ', { multiArgs: true }' : isErrorless ? ', { errorFirst: false }' : '';
  const name = lastName(callee) ?? '';
  // A view leaves these names alone, and has no private ones.
  const isInView =
    isMember &&
    !/(Sync|Stream)$|^#|^to(String|JSON)$/.test(name) &&
    !(EMITTER_METHODS as readonly string[]).includes(name);
  const subject = isInView ? callee.object : callee;
  const adapter = isInView ? 'cbToPromiseAll' : 'cbToPromise';
  // Only a module is surely there when the file loads, and stays the same.
  const request = moduleIn(subject, file);
  const binding = bindingOf(subject);
  const isSteady =
    request !== undefined &&
    (isInView || !request.startsWith('.')) &&
    t.isBlock(binding!.path.parentPath!.parent) &&
    !shared.isRewritten(functionAround(binding!.path.node));
  // Copied either way, for that counts as a use of the variable.
  const text = copy(subject);
  const adapted =
    isSteady && !options ? shared.nameOf(binding!, adapter) : `${imports.nameOf(adapter)}(${text}${options})`;
  if (isInView) return { callee: adapted + member };
  const receiver = self ?? (t.isMemberExpression(callee) ? callee.object : undefined);
  return receiver ? { callee: `${adapted}.call`, first: copy(receiver) } : { callee: adapted };
}
