// Where a node or a comment is in its file. One that was not parsed is nowhere: NaN is neither before nor after anything.
import type * as t from '@babel/types';

export type Located = Pick<t.Node, 'start' | 'end' | 'loc'>;

export const startOf = ({ start }: Located): number => start ?? NaN;
export const endOf = ({ end }: Located): number => end ?? NaN;
export const lineOf = ({ loc }: Located): number => loc?.start.line ?? NaN;
export const lastLineOf = ({ loc }: Located): number => loc?.end.line ?? NaN;
