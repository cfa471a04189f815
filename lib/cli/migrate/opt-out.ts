import * as t from '@babel/types';
import type { Source } from './source.js';

const OPT_OUT = /async-classic-ignore\b/;

/** The comment stands on the line of the call or the one above, or above a statement around it. */
export function optedOutLines(source: Source): Set<number> {
  const comments = source.comments.filter(({ value }) => OPT_OUT.test(value));
  const standsAlone = ({ start, loc }: t.Comment): boolean =>
    !source.text.slice(start! - loc!.start.column, start).trim();
  return new Set(comments.map((comment) => comment.loc!.end.line + Number(standsAlone(comment))));
}

export function isOptedOut(source: Source, lines: Set<number>, node: t.Node): boolean {
  for (let outer = node; lines.size && !t.isProgram(outer); outer = source.parentOf(outer)!)
    if (lines.has(outer.loc!.start.line)) return true;
  return false;
}
