// The syntax that a plan builds. It refers to the source wherever that stays as it is.
import type { Binding } from '@babel/traverse';
import type * as t from '@babel/types';

/** A variable that moves from a callback into the function around it. It is renamed if its name is taken there. */
export interface Variable {
  kind: 'variable';
  name: string;
  binding?: Binding | undefined;
  /** The expressions that stand for it in the source. */
  uses: t.Node[];
  /** The function that it moves into. */
  host: t.Function;
  /** Another variable, which has its name and its value. */
  sameAs?: Variable | Binding;
}

/** A call that had a callback, and is now awaited. Whether it needs an adapter is the last thing to be decided. */
export interface Call {
  kind: 'call';
  /** The call or the step in the source. */
  node: t.Node;
  callee: t.Node;
  args: Code[];
}

export interface Statement {
  code: Code;
  /** Its place in the source, for the comments and empty lines before it. */
  at: number;
  /** Whether it needs a semicolon added. */
  isSimple?: boolean;
  /** Whether nothing after it runs. */
  leaves?: boolean;
  declares?: Variable[];
  /** Whether it begins a paragraph. */
  isSpaced?: boolean | undefined;
  /** The variable that it assigns, in place of a parameter that was only handed over. */
  assigns?: t.Node | undefined;
}

export interface Block {
  kind: 'block';
  statements: Statement[];
  /** Whether a single statement does without braces. */
  mayBeBare?: boolean;
  /** Where it ends in the source. */
  end?: number;
  /** The variables of the loop whose body it is. */
  declares?: Variable[];
}

/** A statement of the source, with some statements inside it replaced. */
export interface Patched {
  kind: 'patched';
  node: t.Node;
  patches: { first: t.Node; last: t.Node; statements: Statement[] }[];
}

/** Items in brackets: on one line if they fit, and else one on each. */
export interface List {
  kind: 'list';
  brackets: '[]' | '{}';
  items: { code: Code; at: number }[];
}

export type Code = string | t.Node | Variable | Call | Block | Patched | List | Code[];

export const isNode = (code: Code): code is t.Node => typeof code === 'object' && 'type' in code;

export const simple = (at: number, ...code: Code[]): Statement => ({ code, at, isSimple: true });
export const leaving = (at: number, ...code: Code[]): Statement => ({ ...simple(at, ...code), leaves: true });
export const block = (statements: Statement[], more?: Partial<Block>): Block => ({
  kind: 'block',
  statements,
  ...more,
});

export const joined = (parts: Code[], separator = ', '): Code[] =>
  parts.flatMap((part, index) => (index ? [separator, part] : [part]));

export function spaced(statements: Statement[], isSpaced: boolean): Statement[] {
  if (statements.length) statements[0].isSpaced ||= isSpaced;
  return statements;
}

export const leaves = (statements: Statement[]): boolean => statements.some((statement) => statement.leaves);

export function partsOf(code: Code): Code[] {
  if (Array.isArray(code)) return code;
  if (typeof code === 'string' || isNode(code)) return [];
  if (code.kind === 'block') return code.statements.map((statement) => statement.code);
  if (code.kind === 'patched') return code.patches.map(({ statements }) => block(statements));
  if (code.kind === 'list') return code.items.map((item) => item.code);
  return code.kind === 'call' ? [code.callee, ...code.args] : [];
}
