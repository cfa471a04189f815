import * as t from '@babel/types';
import { colours } from '../colours.js';
import { lineMapOf } from '../diff.js';
import { messageOf } from '../problem.js';
import type { Migration } from './migration.js';
import type { Plan, Planner } from './plan/plan.js';
import type { Flow } from './read/flows.js';
import type { File } from './read/project.js';
import { sourceOf } from './read/source.js';
import { functionAround, lastName, parentOf } from './read/syntax.js';
import { holderOf } from './read/wrappers.js';
import { REASONS, Refusal } from './reasons.js';
import { nameOf, type Skipped } from './workspace.js';

const MOST_BLOCKERS = 10;
const FIRST_NODE_WITH_AWAIT = 8;

interface Tally {
  total: number;
  rewritten: number;
}

export interface Place {
  file: string;
  line: number;
  function: string;
}

export type Finding = Place & { reason: string; cause?: string };

export interface Report {
  /** Whether the files were changed, and so whether the lines are those of the new text. */
  written: boolean;
  changed: string[];
  /** The functions that take a callback. */
  functions: Tally;
  /** The calls of async that have a final callback, and their inline steps. */
  calls: Tally;
  steps: Tally;
  /** The functions that stay, and the calls of async that stay outside any of those. */
  left: Finding[];
  /** What holds back the most functions. */
  blockers: { functions: number; reason: string; cause?: string }[];
  skipped: Skipped[];
  /** How many more `--unsafe` would convert. */
  unsafe: { functions: number; calls: number };
  /** With `--unsafe`, each place where an assumption may be false. */
  review: Finding[];
  /** With `--verify`, the converted functions that the command did not run. */
  untested: Place[];
  warnings: string[];
}

export function titleOf(fn: t.Function): string {
  const parent = holderOf(fn);
  const named = t.isAssignmentExpression(parent)
    ? parent.left
    : t.isVariableDeclarator(parent)
      ? parent.id
      : parent;
  return lastName('id' in fn && fn.id ? fn.id : fn) ?? lastName(named) ?? 'a function';
}

/** Makes the functions that say where a node is, in the texts that are on disk. */
export function locator(files: Map<unknown, File>, written: Map<File, string>) {
  const lineMaps = new Map<File, number[]>();
  function placeOf(node: t.Node, name: string): Place {
    const file = files.get(t.isProgram(node) ? sourceOf(node.body[0]) : sourceOf(node))!;
    if (written.has(file) && !lineMaps.has(file))
      lineMaps.set(file, lineMapOf(file.source.original, written.get(file)!));
    return {
      file: nameOf(file),
      line: lineMaps.get(file)?.[node.loc!.start.line] ?? node.loc!.start.line,
      function: name,
    };
  }
  function findingOf(node: t.Node, name: string, reason: string, cause: t.Node | undefined): Finding {
    const [place, other] = [node, cause ?? node].map((each) => placeOf(each, name));
    const isElsewhere = other.file !== place.file || other.line !== place.line;
    return { ...place, reason, ...(isElsewhere && { cause: `${other.file}:${other.line}` }) };
  }
  return { placeOf, findingOf };
}

const flowsOf = ({ decisions }: Plan): Set<Flow> =>
  new Set([...decisions.values()].flatMap(({ draft }) => draft.flows));

function blockersOf({ left }: Plan): Report['blockers'] {
  const counts = new Map<string, number>();
  for (const { reason } of left.values()) counts.set(REASONS[reason], (counts.get(REASONS[reason]) ?? 0) + 1);
  return [...counts]
    .map(([reason, functions]) => ({ functions, reason }))
    .sort((a, b) => b.functions - a.functions)
    .slice(0, MOST_BLOCKERS);
}

export function reportOf(
  planner: Planner,
  migration: Migration,
  skipped: Skipped[],
  written: boolean,
  untested: t.Function[] = [],
): Report {
  const { project, faults } = planner;
  const { decisions, left, texts } = migration;
  const { placeOf, findingOf } = locator(project.files, written ? texts : new Map());
  const entryOf = (node: t.Node, name: string, { reason, cause }: Refusal): Finding =>
    findingOf(node, name, REASONS[reason], cause);

  const isPromised = ({ call, final }: Flow): boolean =>
    !final && !t.isExpressionStatement(parentOf(call)) && !!functionAround(call)?.async;
  const flows = [...project.flows.values()].filter(
    (flow) => project.files.get(sourceOf(flow.call))!.isChosen && !isPromised(flow),
  );
  const converted = flowsOf(migration);
  const tally = (count: (flow: Flow) => number): Tally => ({
    total: flows.reduce((sum, flow) => sum + count(flow), 0),
    rewritten: [...converted].reduce((sum, flow) => sum + count(flow), 0),
  });
  function hasOwner({ call, final }: Flow): boolean {
    let fn = final && functionAround(call);
    while (fn && !left.has(fn) && !decisions.has(fn)) fn = functionAround(fn);
    return !!fn && left.has(fn);
  }
  const stays = [
    ...[...left].map(([fn, why]) => entryOf(fn, titleOf(fn), why)),
    ...flows
      .filter((flow) => !converted.has(flow) && !hasOwner(flow))
      .map((flow) => entryOf(flow.call, flow.name, new Refusal('noOwner'))),
  ];
  const bolder = planner.isUnsafe
    ? migration
    : planner.plan(new Map([...left].filter(([, { reason }]) => reason === 'takenBack')), true);
  const oldest = Math.min(...[...texts.keys()].map((file) => file.oldestNode()));
  return {
    written,
    changed: [...texts.keys()].map(nameOf).sort(),
    functions: { total: decisions.size + left.size, rewritten: decisions.size },
    calls: tally(({ final }) => Number(!!final)),
    steps: tally(({ steps }) => steps.filter(({ inline }) => inline && !inline.async).length),
    left: stays.sort((a, b) => a.file.localeCompare(b.file, 'en') || a.line - b.line),
    blockers: blockersOf(migration),
    skipped: [
      ...skipped,
      ...[...faults.values()].map(({ file, line, error }) => ({
        file: nameOf(file),
        reason: `${REASONS.ours} (near line ${line}: ${messageOf(error)})`,
      })),
    ],
    unsafe: {
      functions: bolder.decisions.size - decisions.size,
      calls: flowsOf(bolder).size - converted.size,
    },
    review: [...decisions].flatMap(([fn, { risks }]) => risks.map((risk) => entryOf(fn, titleOf(fn), risk))),
    untested: untested.map((fn) => placeOf(fn, titleOf(fn))),
    warnings:
      oldest < FIRST_NODE_WITH_AWAIT
        ? [
            `\`engines\` in package.json allows Node ${oldest}, which has no \`await\`. Raise it, or compile the code.`,
          ]
        : [],
  };
}

export function printFindings(label: string, findings: (Place & Partial<Finding>)[]): void {
  for (const { file, line, function: name, reason, cause } of findings)
    console.log(
      `${colours.yellow(label)} ${file}:${line} ${name}${reason ? `: ${reason}` : ''}${cause ? ` (see ${cause})` : ''}`,
    );
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export function printSummary({
  written,
  changed,
  functions,
  calls,
  left,
  blockers,
  skipped,
  unsafe,
  review,
  untested,
  warnings,
}: Report): void {
  printFindings('left', left);
  printFindings('review', review);
  printFindings('untested', untested);
  for (const { file, reason } of skipped) console.log(`${colours.yellow('skipped')} ${file}: ${reason}`);
  for (const warning of warnings) console.log(`${colours.yellow('warning')} ${warning}`);
  const files = counted(changed.length, 'file');
  const counts = `${functions.rewritten} of ${functions.total} functions and ${calls.rewritten} of ${calls.total} calls of async`;
  if (!changed.length) console.log('There is nothing to rewrite.');
  else if (written)
    console.log(`Changed ${files}: ${counts} are on await. They need async-classic among the dependencies.`);
  else console.log(`With --write, ${files} would change, and ${counts} would be on await.`);
  if (unsafe.functions)
    console.log(
      `--unsafe would add ${counted(unsafe.functions, 'function')} and ${counted(unsafe.calls, 'call')}, each with a place to review.`,
    );
  if (written || !blockers.length) return;
  console.log(colours.bold('\nfunctions  held back because'));
  for (const { functions: count, reason } of blockers) console.log(`${String(count).padStart(9)}  ${reason}`);
}
