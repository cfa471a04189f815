// `await async.eachSeries(array, async (item) => …)` is `for (const item of array) …`.
import type * as t from '@babel/types';
import type { Statement } from '../lower/nodes.js';
import { giveEachRoundItsOwn } from '../lower/variables.js';
import { allStatements, blocksOf } from '../lower/walk.js';
import { contains, functionAround } from '../read/syntax.js';
import { isArray, keepsItsLength } from './arrays.js';
import type { Pass } from './pass.js';

function continueAtReturns(list: Statement[]): void {
  list.forEach((statement, index) => {
    if (statement.kind === 'return') list[index] = { kind: 'continue', at: statement.at };
    blocksOf(statement).forEach(continueAtReturns);
  });
}

export const forOf: Pass = (statements, { variables }) =>
  statements.map((statement): Statement => {
    const call =
      statement.kind === 'expression' && statement.value.kind === 'await' ? statement.value.value : undefined;
    if (call?.kind !== 'library' || call.flow.name !== 'eachSeries') return statement;
    const [list, iteratee] = call.args;
    const { args, length, call: whole } = call.flow;
    const isInOrder = (fn: t.Function | undefined): boolean =>
      !!fn && (fn === functionAround(whole) || variables.moved.has(fn) || contains(fn, whole));
    if (iteratee.kind !== 'arrow' || list.kind !== 'source' || !isArray(list.node)) return statement;
    if (!keepsItsLength(list.node, { ...whole, end: args[length - 1].end }, isInOrder)) return statement;
    const { body, parameters } = iteratee;
    const all = allStatements(body);
    const returns = all.filter(({ kind }) => kind === 'return');
    const isNested = (each: Statement): boolean =>
      /^(loop|while|doWhile|forOf)$/.test(each.kind) &&
      allStatements([each]).some((inner) => returns.includes(inner));
    if (!parameters.length || all.some(isNested) || giveEachRoundItsOwn(body)) return statement;
    continueAtReturns(body);
    return { kind: 'forOf', at: statement.at, variable: parameters[0], list, body };
  });
