// The last check, which trusts no analysis: every literal, member and call of the old code must be in the new text,
// apart from the plumbing of callbacks.
import { parse } from '@babel/parser';
import * as t from '@babel/types';
import { assertedAbsent } from '../read/assertions.js';
import { unbound } from '../read/flows.js';
import { Library } from '../read/library.js';
import type { File } from '../read/project.js';
import {
  around,
  bare,
  bindingOf,
  callEndingIn,
  constantOf,
  contains,
  findInside,
  isNothing,
  lastName,
  parentOf,
} from '../read/syntax.js';
import { hasEffects } from '../read/truth.js';

const PLUMBING =
  /^(function|apply|bind|call|nextTick|setImmediate|queueMicrotask|isFunction|noop|noOp|nop|once|asCallback|nodeify)$/;

/** What a node counts as. A member that is called counts twice. */
function wordOf(node: t.Node): string | undefined {
  if (t.isRegExpLiteral(node)) return `/${node.pattern}`;
  if (t.isTemplateElement(node)) return `\`${node.value.raw}`;
  if (t.isLiteral(node) && 'value' in node) return `'${String(node.value)}`;
  const isCall = t.isCallExpression(node) || t.isOptionalCallExpression(node) || t.isNewExpression(node);
  const isMember = t.isMemberExpression(node) || t.isOptionalMemberExpression(node);
  const name = isCall ? lastName(node.callee) : isMember && !node.computed ? lastName(node) : undefined;
  return name && (isCall ? '(' : '.') + name;
}

/** A last parameter, or a function of the code itself, whose statements may be written in place of the call. */
function isCallbackOrHelper(callee: t.Node, root: t.Node): boolean {
  const binding = bindingOf(bare(callee));
  if (!binding || !contains(root, binding.identifier)) return false;
  const owner = binding.scope.block;
  return (
    binding.kind !== 'param' ||
    (t.isFunction(owner) && contains(owner.params.at(-1)!, binding.identifier)) ||
    !!callEndingIn(owner) ||
    t.isArrayExpression(parentOf(owner)) ||
    t.isObjectProperty(parentOf(owner))
  );
}

function isPlumbing(
  node: t.Node,
  word: string,
  root: t.Node,
  library: Library,
  taskNames: Set<string | undefined>,
): boolean {
  if (PLUMBING.test(word.slice(1)) || library.functionAt(node)) return true;
  if (t.isCallExpression(node) || t.isOptionalCallExpression(node))
    return !!library.functionAt(node.callee) || isCallbackOrHelper(node.callee, root);
  // `results.owner` becomes a variable, and the key of its task goes.
  if (taskNames.has(word.slice(1)) && !t.isNewExpression(node)) return true;
  // `db.get.bind(db)` names its object twice.
  const binding = around(node, t.isCallExpression);
  const self = binding && unbound(binding).self;
  if (self && contains(self, node) && !hasEffects(self)) return true;
  // An empty result beside an error.
  const call = parentOf(node);
  const isEmpty = t.isLiteral(node) && 'value' in node && !node.value;
  return (
    isEmpty &&
    t.isCallExpression(call) &&
    isCallbackOrHelper(call.callee, root) &&
    !isNothing(call.arguments[0]) &&
    call.arguments[0] !== node
  );
}

const isPassedOver = (node: t.Node): boolean =>
  t.isTSTypeAnnotation(node) || t.isTSType(node) || t.isFlow(node);

/** A part of `root` that `text` lacks. */
export function lostIn(root: t.Node, text: string, { source, library }: File): t.Node | undefined {
  const enclosed =
    t.isClassMethod(root) || t.isClassPrivateMethod(root)
      ? `class _ {${text}}`
      : t.isObjectMethod(root)
        ? `({${text}})`
        : t.isExpression(root)
          ? `(${text})`
          : text;
  const plugins = source.isTyped ? (['typescript'] as const) : (['flow'] as const);
  const { program } = parse(enclosed, {
    errorRecovery: true,
    allowAwaitOutsideFunction: true,
    allowReturnOutsideFunction: true,
    attachComment: false,
    plugins: [...plugins, 'decorators-legacy', ...(/\.[cm]?ts$/.test(source.path) ? [] : (['jsx'] as const))],
  });
  const counts = new Map<string | undefined, number>();
  for (const word of findInside(program, () => true, isPassedOver).map(wordOf))
    counts.set(word, (counts.get(word) ?? 0) + 1);
  const isGuard = (node: t.Node): boolean => !!assertedAbsent(node)?.isGuard;
  const nodes = findInside(
    root,
    () => true,
    (node) => isPassedOver(node) || isGuard(node),
  );
  const taskNames = new Set(
    nodes.flatMap((node) =>
      t.isCallExpression(node) && library.functionAt(node.callee)
        ? [constantOf(node.arguments[0]) ?? node.arguments[0]].flatMap((tasks) =>
            t.isObjectExpression(tasks) ? tasks.properties.map(lastName) : [],
          )
        : [],
    ),
  );
  return nodes.find((node) => {
    const word = wordOf(node);
    if (!word || isPlumbing(node, word, root, library, taskNames)) return false;
    // A call through an adapter may be written `cbToPromise(get)(…)` or `getAsync(…)`.
    const isAdapted =
      word.startsWith('(') &&
      !counts.get(word) &&
      new RegExp(`\\b${word.slice(1).replaceAll('$', '\\$')}((Multi)?Async\\d*\\b|(, \\{.*\\})?\\))`).test(
        text,
      );
    if (isAdapted) return false;
    const count = counts.get(word) ?? 0;
    counts.set(word, Math.max(count - 1, 0));
    return !count;
  });
}
