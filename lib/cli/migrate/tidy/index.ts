// The fourth stage: small passes that keep the meaning, and know nothing of callbacks.
import type { Statement } from '../lower/nodes.js';
import { arrowsOf, blocksOf, isHoisted, replaceAll } from '../lower/walk.js';
import { aliases } from './aliases.js';
import { bareVars } from './bare-vars.js';
import { branches } from './branches.js';
import { declarations } from './declarations.js';
import { forOf } from './for-of.js';
import { handOvers } from './hand-overs.js';
import { labels } from './labels.js';
import type { Pass, Setting } from './pass.js';
import { promiseAll } from './promise-all.js';
import { rethrows } from './rethrows.js';
import { returns } from './returns.js';
import { sameNames } from './same-names.js';
import { secondNames } from './second-names.js';
import { unused } from './unused.js';

export const PASSES: Pass[] = [
  labels,
  rethrows,
  unused,
  declarations,
  handOvers,
  bareVars,
  declarations,
  aliases,
  returns,
  branches,
  forOf,
  promiseAll,
  secondNames,
  returns,
  branches,
  sameNames,
];

function apply(pass: Pass, list: Statement[], setting: Setting): void {
  const last = list.findLast((statement) => !isHoisted(statement));
  for (const statement of list) {
    const passesTail = statement === last && /^(if|try|block)$/.test(statement.kind);
    for (const block of blocksOf(statement)) {
      const isInTry =
        setting.isInTry || (statement.kind === 'try' && (block === statement.body || !!statement.finalizer));
      apply(pass, block, { ...setting, parameters: [], isTail: setting.isTail && passesTail, isInTry });
    }
    for (const { body, parameters } of arrowsOf(statement))
      apply(pass, body, { ...setting, parameters, isTail: true, isInTry: false });
  }
  replaceAll(list, pass(list.slice(), setting));
}

export function tidy(body: Statement[], outer: Pick<Setting, 'variables' | 'parameters' | 'isInTry'>): void {
  const { variables } = outer;
  for (const pass of PASSES)
    apply(pass, body, {
      ...outer,
      counts: variables.countIn(body),
      assigned: variables.assignedIn(body),
      isTail: true,
    });
}
