// The comments by which a user decides about one function.
import * as t from '@babel/types';
import { lastLineOf, lineOf, startOf } from './position.js';
import { sourceOf } from './source.js';
import { around, functionAround } from './syntax.js';

/** The line that a comment speaks of: the next one, if it stands on a line of its own. */
const linesApart = (comment: t.Comment, node: t.Node): number =>
  lastLineOf(comment) + Number(!sourceOf(node).lineBefore(startOf(comment)).trim());

const isWithin = (line: number, node: t.Node): boolean => line >= lineOf(node) && line <= lastLineOf(node);

function statementAround(node: t.Node, line: number): t.Node | undefined {
  return around(node, (outer): outer is t.Node => !t.isProgram(outer) && lineOf(outer) === line);
}

/** Whether `async-classic-ignore` stands inside a node, on its first line or above a statement around it. */
export const isOptedOut = (node: t.Node): boolean =>
  sourceOf(node).optOuts.some((comment) => {
    const line = linesApart(comment, node);
    return isWithin(line, node) || !!statementAround(node, line);
  });

/** Whether `async-classic-convert` stands on its first line, or above its statement. It covers no function further in. */
export const isOptedIn = (node: t.Node): boolean =>
  sourceOf(node).optIns.some((comment) => {
    const line = linesApart(comment, node);
    const statement = statementAround(node, line);
    return line === lineOf(node) || (!!statement && functionAround(statement) === functionAround(node));
  });
