// Keeps a migration to one adapter for three awaits, by leaving the functions that would be mostly adapter.
import * as t from '@babel/types';
import type { Project } from '../read/project.js';
import { findInside, lastName, noBorder } from '../read/syntax.js';
import { block, partsOf, type Code } from './code.js';
import type { Decision } from './decision.js';

const AWAITS_PER_ADAPTER = 3;
/** A plan that needs no more than these has few awaits to share them. */
const FREE_ADAPTERS = 2;

export interface Balance {
  adapters: number;
  awaits: number;
}

const awaitsIn = (code: Code): number =>
  typeof code === 'string'
    ? Number(/\bawait $/.test(code))
    : partsOf(code).reduce((sum: number, part) => sum + awaitsIn(part), 0);

/** What earlier runs have written, in the files that load our adapters. */
export function balanceOf({ files }: Project): Balance {
  const balance = { adapters: 0, awaits: 0 };
  for (const { source, library, isChosen } of files.values()) {
    if (!isChosen || !library.imports.some(({ literal }) => literal.value.startsWith('async-classic')))
      continue;
    balance.adapters += source.calls.filter(({ callee }) =>
      lastName(callee)?.startsWith('cbToPromise'),
    ).length;
    balance.awaits += findInside(source.program, t.isAwaitExpression, noBorder).length;
  }
  return balance;
}

/** The functions to leave, if the plan has too many adapters. An adapter's users share its cost. */
export function overBudget(decisions: Decision[], before: Balance, isTrimmed: boolean): Decision[] {
  const adaptersOf = ({ adapters }: Decision): object[] => [
    ...new Set([...adapters.values()].map((each) => each.shared ?? each)),
  ];
  const users = new Map<object, number>();
  for (const adapter of decisions.flatMap(adaptersOf)) users.set(adapter, (users.get(adapter) ?? 0) + 1);
  // Leaving a function costs its callers an adapter.
  const awaiting = new Map<t.Function, number>();
  for (const callee of decisions.flatMap(({ callees }) => [...new Set(callees)]))
    awaiting.set(callee, (awaiting.get(callee) ?? 0) + 1);
  const costs = decisions.map((decision) => {
    const awaits = awaitsIn(block(decision.body));
    const share = adaptersOf(decision).reduce((sum, adapter) => sum + 1 / users.get(adapter)!, 0);
    const excess = share * AWAITS_PER_ADAPTER - awaits;
    return {
      decision,
      awaits,
      excess,
      rank: excess / (decision.draft.flows.length + (awaiting.get(decision.draft.fn) ?? 0) * 2 + 0.5),
    };
  });
  let awaits = costs.reduce((sum, cost) => sum + cost.awaits, before.awaits);
  let adapters = before.adapters + users.size;
  if (!isTrimmed && adapters <= FREE_ADAPTERS) return [];
  const dropped: Decision[] = [];
  for (const cost of costs.filter(({ excess }) => excess > 0).sort((a, b) => b.rank - a.rank)) {
    if (adapters <= awaits / AWAITS_PER_ADAPTER) break;
    dropped.push(cost.decision);
    awaits -= cost.awaits;
    for (const adapter of adaptersOf(cost.decision)) {
      users.set(adapter, users.get(adapter)! - 1);
      if (!users.get(adapter)) adapters--;
    }
  }
  return dropped;
}
