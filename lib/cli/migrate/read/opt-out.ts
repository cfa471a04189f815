import * as t from '@babel/types';
import type { Source } from './source.js';
import { parentOf } from './syntax.js';

/** Whether a comment opts out of a function: one inside it, on its first line or above a statement around it. */
export function isOptedOut(source: Source, fn: t.Function): boolean {
  return source.optOuts.some((comment) => {
    const line = comment.loc!.end.line + Number(!source.lineBefore(comment.start!).trim());
    if (line >= fn.loc!.start.line && line <= fn.loc!.end.line) return true;
    for (let outer = parentOf(fn)!; !t.isProgram(outer); outer = parentOf(outer)!)
      if (outer.loc!.start.line === line) return true;
    return false;
  });
}
