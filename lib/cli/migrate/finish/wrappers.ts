// Takes off each wrapper to which nothing can pass a callback any more.
import * as t from '@babel/types';
import type MagicString from 'magic-string';
import { Evidence } from '../evidence/index.js';
import { isOptedOut } from '../read/directives.js';
import type { Invocation } from '../read/points-to.js';
import { endOf, startOf } from '../read/position.js';
import { sourceOf } from '../read/source.js';
import { constantOf, lastName, parentOf, usesThis } from '../read/syntax.js';
import { countsOf, type Wrapping } from '../read/wrappers.js';
import type { Edit } from './edit.js';
import { Holds, type Hold, type Knowledge } from './holds.js';

const IGNORED = '.catch(() => {\n@// Nobody waits for this call, and its error has always been dropped.\n#})';

/** `x = nodeify(x)`, after a declaration or a class. */
function isReassigning({ call }: Wrapping): boolean {
  const [holder, { slice }] = [parentOf(call), sourceOf(call)];
  return (
    t.isAssignmentExpression(holder) &&
    t.isExpressionStatement(parentOf(holder)) &&
    slice(holder.left) === slice(call.arguments[0])
  );
}

function removeLines(edits: MagicString, statement: t.Node): void {
  const source = sourceOf(statement);
  const indent = source.lineBefore(startOf(statement));
  const end = source.endOfStatement(statement);
  const isAlone = !indent.trim() && source.text[end] === '\n';
  edits.remove(startOf(statement) - (isAlone ? indent.length : 0), end + Number(isAlone));
}

function removeWrapper(fn: t.Function, wrapping: Wrapping, edits: MagicString): void {
  const { call } = wrapping;
  const holder = parentOf(call);
  if (isReassigning(wrapping)) {
    const siblings = t.isClassMethod(fn) ? (parentOf(fn) as t.ClassBody).body : [];
    for (const each of siblings)
      if (t.isTSDeclareMethod(each) && lastName(each.key) === lastName(fn)) removeLines(edits, each);
    return removeLines(edits, parentOf(holder));
  }
  // `const load = async function load() {};` is a declaration again.
  const statement = parentOf(holder);
  const isDeclaration =
    t.isVariableDeclarator(holder) &&
    t.isVariableDeclaration(statement, { kind: 'const' }) &&
    statement.declarations.length === 1 &&
    t.isFunctionExpression(fn) &&
    !!fn.id &&
    sourceOf(fn).slice(holder.id) === fn.id.name;
  const [start, end] = isDeclaration
    ? [startOf(statement), sourceOf(fn).endOfStatement(statement)]
    : [startOf(call), endOf(call)];
  edits.remove(start, startOf(fn)).remove(endOf(fn), end);
}

/**
 * What a call becomes once the wrapper is gone: one that nobody waits for gets a `catch` that shows, and a callback
 * that is only named is called from `then`.
 */
function rewritten(
  { node, args, step, callee }: Invocation,
  fn: t.Function,
  wrapping: Wrapping,
  evidence: Evidence,
  passesCallback: boolean,
): Edit | undefined {
  const { functions, isOpen } = evidence.calls.targetsOf(callee);
  const file = evidence.project.fileOf(node);
  const isAlone = !step && !isOpen && functions.length === 1 && file.isChosen && !isOptedOut(node);
  if (
    !isAlone ||
    !t.isCallExpression(node) ||
    node.callee !== callee ||
    !t.isExpressionStatement(parentOf(node))
  )
    return undefined;
  const { source } = file;
  const indent = source.indentAt(startOf(node));
  if (!passesCallback)
    return {
      part: node,
      apply: (editorOf) =>
        void editorOf(node).appendLeft(
          endOf(node),
          IGNORED.replace('@', indent + source.step).replace('#', indent),
        ),
    };
  const last = args[args.length - 1];
  const isNamed =
    (t.isFunction(constantOf(last)) && !usesThis(constantOf(last) as t.Function)) ||
    /^console\.\w+$/.test(source.slice(last));
  const counts = countsOf(wrapping, fn);
  if (
    !isNamed ||
    args.length !== fn.params.length + 1 ||
    counts.length !== 1 ||
    counts[0] > 1 ||
    lastName(last) === 'result'
  )
    return undefined;
  const name = source.slice(last);
  const success = counts[0] ? `(result) => ${name}(null, result)` : `() => ${name}(null)`;
  const from = args.at(-2)?.end ?? startOf(last);
  return {
    part: node,
    apply: (editorOf) => void editorOf(node).update(from, endOf(node), `).then(${success}, ${name})`),
  };
}

export interface Unwrapping {
  edits: Edit[];
  held: Map<t.Function, Hold>;
  /** The doubts that `--unsafe` has accepted. */
  doubts: Map<t.Node, Hold>;
}

export function unwrap(evidence: Evidence, knowledge: Knowledge): Unwrapping {
  const { pointsTo, files } = evidence.project;
  const holds = new Holds(evidence, knowledge);
  const result: Unwrapping = { edits: [], held: new Map(), doubts: new Map() };
  for (const [fn, wrapping] of pointsTo.wrappers) {
    const isAround = wrapping.call.arguments[0] === fn || isReassigning(wrapping);
    if (
      !fn.async ||
      wrapping.name === 'awaitify' ||
      !isAround ||
      !files.get(sourceOf(wrapping.call))?.isChosen
    )
      continue;
    const callers = new Map<t.Node, Edit>();
    const hold = holds.of(fn, wrapping, (invocation) => {
      const edit = rewritten(
        invocation,
        fn,
        wrapping,
        evidence,
        holds.mayPassCallback(invocation, fn, wrapping),
      );
      if (edit) callers.set(edit.part, edit);
      return !!edit;
    });
    if (hold) {
      result.held.set(fn, hold);
      continue;
    }
    const doubt = holds.doubtOf(fn, wrapping);
    if (doubt) result.doubts.set(fn, doubt);
    result.edits.push({
      part: fn,
      apply(editorOf) {
        removeWrapper(fn, wrapping, editorOf(wrapping.call));
        for (const caller of callers.values()) caller.apply(editorOf);
      },
    });
  }
  return result;
}
