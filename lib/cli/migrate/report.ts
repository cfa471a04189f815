import * as t from '@babel/types';
import { colours } from '../colours.js';
import { lineMapOf } from '../diff.js';
import { messageOf } from '../problem.js';
import type { Migration } from './migration.js';
import type { Planner } from './plan/plan.js';
import { REASONS, Refusal } from './plan/reasons.js';
import type { Flow } from './read/flows.js';
import type { File } from './read/project.js';
import { sourceOf } from './read/source.js';
import { functionAround, lastName, parentOf } from './read/syntax.js';
import { nameOf, type Skipped } from './workspace.js';

const MOST_BLOCKERS = 10;

interface Tally {
  total: number;
  rewritten: number;
}

export interface Report {
  /** Whether the files were changed, and so whether the lines are those of the new text. */
  written: boolean;
  changed: string[];
  /** The functions that take a callback and wait for something. */
  functions: Tally;
  /** The calls of async that have a final callback, and their inline steps. */
  calls: Tally;
  steps: Tally;
  /** The calls of async that stay, and the functions that `--verify` took back. */
  left: { file: string; line: number; function: string; reason: string; cause?: string }[];
  /** What holds back the most functions. */
  blockers: { functions: number; reason: string; cause?: string }[];
  skipped: Skipped[];
}

function titleOf(fn: t.Function): string {
  const parent = parentOf(fn);
  const named = t.isAssignmentExpression(parent)
    ? parent.left
    : t.isVariableDeclarator(parent)
      ? parent.id
      : parent;
  return lastName('id' in fn && fn.id ? fn.id : fn) ?? lastName(named) ?? 'a function';
}

export function reportOf(
  planner: Planner,
  migration: Migration,
  skipped: Skipped[],
  written: boolean,
): Report {
  const { project, faults } = planner;
  const { decisions, left, texts } = migration;
  const fileAt = (node: t.Node): File => project.files.get(sourceOf(node))!;
  const lineMaps = new Map<File, number[]>();

  function lineOf(node: t.Node): number {
    const file = fileAt(node);
    if (written && texts.has(file) && !lineMaps.has(file))
      lineMaps.set(file, lineMapOf(file.source.original, texts.get(file)!));
    return lineMaps.get(file)?.[node.loc!.start.line] ?? node.loc!.start.line;
  }

  const placeOf = (node: t.Node): string => `${nameOf(fileAt(node))}:${lineOf(node)}`;
  const entryOf = (node: t.Node, name: string, { reason, cause }: Refusal): Report['left'][number] => ({
    file: nameOf(fileAt(node)),
    line: lineOf(node),
    function: name,
    reason: REASONS[reason],
    ...(cause && placeOf(cause) !== placeOf(node) && { cause: placeOf(cause) }),
  });

  function refusalOf({ call, final }: Flow): Refusal {
    let fn = final && functionAround(call);
    while (fn && !left.has(fn) && !decisions.has(fn)) fn = functionAround(fn);
    return (fn && left.get(fn)) ?? new Refusal(final ? 'noOwner' : 'noCallback');
  }

  /** A callee that holds back several functions is named. Other refusals are counted by their reason. */
  function blockersOf(): Report['blockers'] {
    const blockers = new Map<string, Report['blockers'][number]>();
    for (const { reason, cause } of left.values()) {
      const callee =
        cause && /^(repeats|thenable|adapters)$/.test(reason) && project.trace.invocations.get(cause)?.callee;
      const culprit = callee && project.trace.valuesOf(callee)[0].fn?.node;
      const named = culprit ? `${titleOf(culprit)} at ${placeOf(culprit)}` : undefined;
      const blocker = blockers.get(reason + named) ?? {
        functions: 0,
        reason: REASONS[reason],
        ...(named && { cause: named }),
      };
      blockers.set(reason + named, { ...blocker, functions: blocker.functions + 1 });
    }
    return [...blockers.values()].sort((a, b) => b.functions - a.functions).slice(0, MOST_BLOCKERS);
  }

  const flows = [...project.flows.values()].filter(
    ({ call }) => fileAt(call).isChosen && !t.isAwaitExpression(parentOf(call)),
  );
  const converted = new Set([...decisions.values()].flatMap(({ draft }) => draft.flows));
  const tally = (count: (flow: Flow) => number): Tally => ({
    total: flows.reduce((sum, flow) => sum + count(flow), 0),
    rewritten: [...converted].reduce((sum, flow) => sum + count(flow), 0),
  });
  const isReturned = ({ call }: Flow): boolean =>
    t.isReturnStatement(parentOf(call)) && !!functionAround(call)?.async;
  const stays = flows.filter((flow) => !converted.has(flow) && (flow.final || !isReturned(flow)));
  const takenBack = [...left].filter(([, { reason }]) => reason === 'takenBack');
  const failed = [...faults.values()].map(({ file, line, error }) => ({
    file: nameOf(file),
    reason: `${REASONS.ours} (near line ${line}: ${messageOf(error)})`,
  }));
  return {
    written,
    changed: [...texts.keys()].map(nameOf).sort(),
    functions: { total: decisions.size + left.size, rewritten: decisions.size },
    calls: tally(({ final }) => Number(!!final)),
    steps: tally(({ steps }) => steps.filter(({ inline }) => inline && !inline.async).length),
    left: [
      ...stays.map((flow) => entryOf(flow.call, flow.name, refusalOf(flow))),
      ...takenBack
        .filter(([fn]) => !stays.some((flow) => refusalOf(flow) === left.get(fn)))
        .map(([fn, why]) => entryOf(fn, titleOf(fn), why)),
    ],
    blockers: blockersOf(),
    skipped: [...skipped, ...failed],
  };
}

export function printSummary({ written, changed, functions, calls, left, blockers, skipped }: Report): void {
  for (const { file, line, function: name, reason, cause } of left)
    console.log(
      `${colours.yellow('left')} ${file}:${line} ${name}: ${reason}${cause ? ` (see ${cause})` : ''}`,
    );
  for (const { file, reason } of skipped) console.log(`${colours.yellow('skipped')} ${file}: ${reason}`);
  const files = `${changed.length} file${changed.length === 1 ? '' : 's'}`;
  const counts = `${functions.rewritten} of ${functions.total} functions and ${calls.rewritten} of ${calls.total} calls of async`;
  if (!changed.length) console.log('There is nothing to rewrite.');
  else if (written)
    console.log(`Changed ${files}: ${counts} are on await. They need async-classic among the dependencies.`);
  else console.log(`With --write, ${files} would change, and ${counts} would be on await.`);
  if (written || !blockers.length) return;
  console.log(colours.bold('\nfunctions  held back because'));
  for (const { functions: count, reason, cause } of blockers)
    console.log(`${String(count).padStart(9)}  ${reason}${cause ? ` (${cause})` : ''}`);
}
