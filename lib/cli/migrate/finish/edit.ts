import type * as t from '@babel/types';
import type MagicString from 'magic-string';

/** Gives the editor of the file that a node is in. */
export type Editors = (node: t.Node) => MagicString;

/** One small change to code that already awaits. It touches only the text between nodes, so edits never overlap. */
export interface Edit {
  part: t.Node;
  apply(editorOf: Editors): void;
}
