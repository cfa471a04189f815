// Whether a function declaration counts on being hoisted.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { required } from '../read/library.js';
import { endOf, startOf } from '../read/position.js';
import { sourceOf } from '../read/source.js';
import { bindingOf, callOf, constantOf, contains, findInside, parentOf, variableOf } from '../read/syntax.js';

/** What has run when a block reaches each of its statements. It is found in one walk, for a block may be long. */
interface Course {
  /** The position from which any declaration may be needed early. */
  openFrom: number;
  firstUses: Map<Binding | undefined, number>;
  /** For each statement, the end of the last call before it that may run code of the project. */
  lastCalls: Map<t.Node, number>;
}

/** The block may end here, or run one of the declared functions. */
function opens(node: t.Node): boolean {
  if (t.isReturnStatement(node)) return true;
  const isDeclared = t.isFunctionDeclaration(constantOf(node)) && !t.isFunctionDeclaration(parentOf(node));
  return isDeclared && (!!callOf(node) || t.isCallExpression(parentOf(node)));
}

const mayRunProject = (node: t.Node): boolean =>
  (t.isCallExpression(node) || t.isNewExpression(node)) &&
  !/^[^.]/.test(required(sourceOf(node), node)?.value ?? '');

function findCourse(block: t.Block): Course {
  const course: Course = { openFrom: Infinity, firstUses: new Map(), lastCalls: new Map() };
  let lastCall = -Infinity;
  for (const statement of block.body) {
    course.lastCalls.set(statement, lastCall);
    for (const node of findInside(statement, () => true)) {
      if (opens(node)) course.openFrom = Math.min(course.openFrom, endOf(statement));
      if (!course.firstUses.has(bindingOf(node))) course.firstUses.set(bindingOf(node), endOf(statement));
      if (mayRunProject(node)) lastCall = Math.max(lastCall, endOf(node));
    }
  }
  return course;
}

const courses = new WeakMap<t.Block, Course>();

/** The block that a declaration stands in, be it exported. */
export function blockOf(fn: t.Function): t.Block | undefined {
  const parent = parentOf(fn);
  const block = t.isExportDeclaration(parent) ? parentOf(parent) : parent;
  return t.isBlock(block) ? block : undefined;
}

/** Whether a declaration can become a `const` in its place: nothing that runs before it can get at it. */
export function canBeConstant(fn: t.FunctionDeclaration): boolean {
  const binding = variableOf(fn);
  const statement = t.isExportNamedDeclaration(parentOf(fn)) ? parentOf(fn) : fn;
  const block = parentOf(statement);
  const uses = binding?.referencePaths.map(({ node }) => node) ?? [];
  if (!binding?.constant || !t.isBlock(block) || !uses.every((use) => contains(block, use))) return false;
  if (!courses.has(block)) courses.set(block, findCourse(block));
  const { openFrom, firstUses, lastCalls } = courses.get(block)!;
  const neededFrom = Math.min(openFrom, firstUses.get(binding) ?? Infinity);
  const firstMention = Math.min(...uses.filter((use) => t.isIdentifier(use)).map(startOf));
  return startOf(statement) < neededFrom && lastCalls.get(statement)! <= firstMention;
}
