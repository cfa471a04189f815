// The imports, types and adapters that a rewrite has left without a use.
import * as t from '@babel/types';
import MagicString from 'magic-string';
import { endOf, startOf } from '../read/position.js';
import { parseFile, Source } from '../read/source.js';
import { lastName, type Maybe } from '../read/syntax.js';

/** Loading these does nothing by itself. */
const INERT_MODULE = /^(async|async-classic|once)(\/(?!register|debug|exact\/register).*)?$/;

/** How many places have each name. A shorthand property is one place. */
function countNames(program: t.Node): Map<string, number> {
  const places = new Map<string, Set<unknown>>();
  t.traverseFast(program, (node) => {
    if (t.isIdentifier(node) || t.isJSXIdentifier(node))
      places.set(node.name, (places.get(node.name) ?? new Set()).add(node.start));
  });
  return new Map([...places].map(([name, starts]) => [name, starts.size]));
}

function isInertValue(init: Maybe): boolean {
  if (!t.isCallExpression(init)) return false;
  const [first] = init.arguments;
  if (lastName(init.callee) === 'require') return t.isStringLiteral(first) && INERT_MODULE.test(first.value);
  return /^cbToPromise(All)?$/.test(lastName(init.callee) ?? '') && t.isIdentifier(first);
}

/** Gives the text without them. `program` is that text, parsed. */
export function withoutOrphans(source: Source, text: string, program: t.Program): string {
  const now = countNames(program);
  const lonely = new Set(
    [...now].flatMap(([name, count]) => (count === 1 && (source.names.get(name) ?? 0) > 1 ? [name] : [])),
  );
  const isOrphan = (id: Maybe): boolean => t.isIdentifier(id) && lonely.has(id.name);
  const edits = new MagicString(text);

  function removeStatement(statement: t.Node): void {
    const [start, end] = [startOf(statement), endOf(statement)];
    const indent = text.slice(text.lastIndexOf('\n', start - 1) + 1, start);
    const isAlone = !indent.trim() && text[end] === '\n';
    if (!isAlone || /\/[/*]/.test(text.slice(start, end).replace(/'.*'|".*"/, ''))) return;
    const leavesGap =
      text[end + 1] === '\n' &&
      /(^|\n\n|\{\n)$/.test(text.slice(Math.max(start - indent.length - 2, 0), start - indent.length));
    edits.remove(start - indent.length, end + 1 + Number(leavesGap));
  }

  /** Takes some items out of a list, or else all of its statement. */
  function prune(statement: t.Node, items: t.Node[], isGone: (item: t.Node) => boolean): void {
    const kept = items.filter((item) => !isGone(item));
    if (kept.length === items.length) return;
    if (!kept.length) return removeStatement(statement);
    const last = kept.at(-1)!;
    for (const [index, item] of items.entries()) {
      const [from, to] =
        startOf(item) > startOf(last)
          ? [endOf(items[index - 1]), endOf(item)]
          : [startOf(item), items[index + 1]?.start];
      if (
        isGone(item) &&
        !/\/[/*]|[{}]/.test(text.slice(from, to!).replace(text.slice(startOf(item), endOf(item)), ''))
      )
        edits.remove(from, to!);
    }
  }

  t.traverseFast(program, (node) => {
    if (!lonely.size) return;
    // TypeScript drops an unused import anyway.
    if (t.isImportDeclaration(node) && (source.isTyped || INERT_MODULE.test(node.source.value)))
      prune(node, node.specifiers, (item) => 'local' in item && isOrphan(item.local));
    if (!t.isVariableDeclaration(node)) return;
    const [{ id, init }, more] = node.declarations;
    if (!more && t.isObjectPattern(id) && isInertValue(init))
      prune(node, id.properties, (item) => t.isObjectProperty(item) && isOrphan(item.value));
    else
      prune(
        node,
        node.declarations,
        (item) => t.isVariableDeclarator(item) && isOrphan(item.id) && isInertValue(item.init),
      );
  });
  for (const node of program.body)
    if ((t.isTSTypeAliasDeclaration(node) || t.isTSInterfaceDeclaration(node)) && isOrphan(node.id))
      removeStatement(node);
  if (!edits.hasChanged()) return text;
  const shorter = edits.toString();
  return withoutOrphans(source, shorter, parseFile(source.path, shorter).program);
}
