// Rewrites one file in passes. Each pass takes the outermost sites, so the last finds nothing and a second run neither.
import * as t from '@babel/types';
import { Problem } from '../problem.js';
import type { Context, Adapter } from './draft.js';
import { Library } from './library.js';
import { edited, heldRanges, textOf, type Edit, type Piece } from './pieces.js';
import { adapterNames } from './rewrites/adapter-import.js';
import { editsFor } from './rewrites/enclosing.js';
import { importEdits, needsExact } from './rewrites/imports.js';
import { makeSiteCheck } from './site-check.js';
import { callbackStepsOf, findSites } from './sites.js';
import { Source } from './source.js';
import { explain, Unsafe, type Reason } from './unsafe.js';

const MOST_PASSES = 50;

export interface LeftSite {
  /** In the rewritten text. */
  line: number;
  name: string;
  reason: string;
}

/** The calls with a final callback, and the inline steps that take a callback. */
export interface Counts {
  calls: number;
  steps: number;
}

export interface Migration {
  pieces: Piece[];
  left: LeftSite[];
  before: Counts;
  after: Counts;
}

function countsOf({ sites }: Context): Counts {
  const all = [...sites.values()];
  return { calls: all.filter(({ final }) => final).length, steps: all.flatMap(callbackStepsOf).length };
}

function pass(context: Context, isFree: (edit: Edit) => boolean): { edits: Edit[]; left: LeftSite[] } {
  const edits: Edit[] = [];
  const left: LeftSite[] = [];
  for (const site of context.sites.values()) {
    const { call, name, final } = site;
    const free = edits.at(-1)?.end ?? 0;
    if (call.start! < free) continue;
    const reasons: Reason[] = [];
    for (const outcome of editsFor(context, site)) {
      if (outcome instanceof Unsafe) reasons.push(outcome.reason);
      else if (outcome.start < free || !isFree(outcome)) reasons.unshift('takenBack');
      else if (edits.push(outcome)) break;
    }
    const isAwaited = !final && t.isAwaitExpression(context.source.parentOf(call));
    if (!isAwaited) left.push({ line: call.loc!.start.line, name, reason: explain(reasons) });
  }
  return { edits, left };
}

/** `pieces` is the file, of which some parts may be held. `installedEntry` gives the entry for the async that it loads. */
export function migrateText(path: string, pieces: Piece[], installedEntry: () => string): Migration {
  let before: Counts | undefined;
  let names: Record<Adapter, string> | undefined;
  let isExact: boolean | undefined;
  for (let count = 0; count < MOST_PASSES; count++) {
    const source = new Source(path, textOf(pieces));
    const library = new Library(source, installedEntry);
    names ??= adapterNames(source, library);
    const sites = findSites(source, library);
    isExact ??= needsExact(source, library, sites);
    const context: Context = {
      source,
      library,
      sites,
      isExact,
      check: makeSiteCheck(source, sites),
      adapter: (name) => names![name],
    };
    before ??= countsOf(context);
    const held = heldRanges(pieces);
    const isFree = (edit: Edit): boolean =>
      !held.some(({ start, end }) => start < edit.end && edit.start < end);
    const { edits, left } = pass(context, isFree);
    if (!edits.length) edits.push(...importEdits(context).filter(isFree));
    if (!edits.length) return { pieces, left, before, after: countsOf(context) };
    pieces = edited(pieces, edits);
  }
  throw new Problem('its callbacks are nested too deep');
}
