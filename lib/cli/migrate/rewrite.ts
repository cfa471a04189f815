// One round of changes, of any kind. The type check and --verify know only this.
import * as t from '@babel/types';
import type { File } from './read/project.js';
import { sourceOf } from './read/source.js';
import { findInside, functionAround } from './read/syntax.js';
import { holderOf, titleOf } from './read/wrappers.js';
import { Refusal } from './reasons.js';

export type Texts = Map<File, string>;

export interface Rewrite {
  /** What can be held back one by one. A part comes after those that it depends on. */
  parts: t.Node[];
  /** The new text of each file that changes, if these parts stay as they are. */
  textsWithout(held: Map<t.Node, Refusal>): Texts;
  /** The same, with one converted test made to fail. */
  failing?(held: Map<t.Node, Refusal>, test: t.Node): Texts;
  /** The parts that are tests. */
  tests?: t.Node[];
}

/** Names a function or a call in a way that lasts from round to round, while its lines move and its body changes. */
export function keyOf(node: t.Node): string {
  const { path, slice } = sourceOf(node);
  const owner = t.isFunction(node) ? node : functionAround(node);
  // A function without a name is known by the call that it is handed to, such as `it('adds', …)`.
  const call = t.isFunction(node) ? holderOf(node) : node;
  const lead = t.isCallExpression(call) ? [call.callee, ...call.arguments.slice(0, 1)] : [];
  const words = lead.filter((part) => !findInside(part, t.isFunction).length).map(slice);
  return [path, owner && `${titleOf(owner)}(${owner.params.map(slice)})`, ...words]
    .join(' ')
    .replace(/\s+/g, ' ');
}
