// The result of a run, as `--json` prints it.
import type * as t from '@babel/types';
import { relative } from 'node:path';
import { lt } from 'semver';
import { lineMapOf } from '../diff.js';
import { messageOf } from '../problem.js';
import { environmentOf } from './files.js';
import { spareDependencies } from './finish/index.js';
import type { Flow } from './read/flows.js';
import type { Environment } from './read/project.js';
import { sourceOf } from './read/source.js';
import { around, contains } from './read/syntax.js';
import { titleOf } from './read/wrappers.js';
import { REASONS, Refusal } from './reasons.js';
import { remainingIn, type Remaining } from './remaining.js';
import { keyOf } from './rewrite.js';
import { Rounds, type Rest } from './rounds.js';
import { flowsOf, noteOf, noteOfHold, openFlowsIn, type Mark, type Note, type Share } from './tally.js';
import { nameOf, Workspace, type Skipped } from './workspace.js';

const MOST_BLOCKERS = 10;
const FIRST_YEAR_WITH_AWAIT = 2017;
const FIRST_NODE_WITH_AWAIT = 8;
/** The first with every option that the output uses. */
const OLDEST_LIBRARY = '3.104.0';

export interface Location {
  file: string;
  line: number;
  function: string;
}

export type Finding = Location & { reason: string; cause?: string };

export interface Blocker {
  functions: number;
  reason: string;
  cause?: string;
}

export interface Report {
  /** Whether the files were changed, and so whether the lines are those of the new text. */
  written: boolean;
  changed: string[];
  /** The functions that take a callback. */
  functions: Share;
  /** The calls of async that have a final callback, and their inline steps. */
  calls: Share;
  steps: Share;
  /** The functions that stay, the calls of async outside any of those, and under `--finish` the wrappers that stay. */
  left: Finding[];
  /** The reasons that hold back the most functions. */
  blockers: Blocker[];
  /** The lines that hold back the most functions and wrappers. */
  lines: Blocker[];
  skipped: Skipped[];
  /** How many more `--unsafe` would convert. */
  unsafe: { functions: number; calls: number };
  /** With `--unsafe`, each place where an assumption may be false. */
  review: Finding[];
  /** With `--verify`, the converted functions that the command did not run. */
  untested: Location[];
  warnings: string[];
  /** How many wrappers were taken off. */
  removed: number;
  /** Which of async and async-classic can go from package.json. */
  spare: string[];
  /** What the project has after the run. */
  remaining: Remaining;
}

/** Makes the function that says where a note is in the texts that are on disk. */
function locator(onDisk: (path: string) => string): (note: Note) => Finding {
  const maps = new Map<string, Map<string, number[]>>();
  function lineOnDisk({ path, text, line }: Mark): number {
    if (text === onDisk(path)) return line;
    const ofFile = maps.get(path) ?? new Map<string, number[]>();
    maps.set(path, ofFile);
    if (!ofFile.has(text)) ofFile.set(text, lineMapOf(text, onDisk(path)));
    return ofFile.get(text)?.[line] ?? line;
  }
  return ({ at, name, reason = '', cause }) => {
    const place = { file: relative('', at.path), line: lineOnDisk(at), function: name };
    const other = typeof cause === 'object' ? `${relative('', cause.path)}:${lineOnDisk(cause)}` : cause;
    return { ...place, reason, ...(other && other !== `${place.file}:${place.line}` && { cause: other }) };
  };
}

function ranked(findings: Pick<Finding, 'reason' | 'cause'>[]): Blocker[] {
  const groups = new Map<string, Blocker>();
  for (const { reason, cause } of findings) {
    const key = `${cause} ${reason}`;
    groups.set(key, { functions: (groups.get(key)?.functions ?? 0) + 1, reason, ...(cause && { cause }) });
  }
  return [...groups.values()].sort((a, b) => b.functions - a.functions).slice(0, MOST_BLOCKERS);
}

/** A function that only forwards is held by whatever holds its callee. */
function rootOf(fn: t.Function, { evidence, conversion }: Rest, seen: t.Node[] = []): t.Function {
  const { left } = conversion.migration;
  const { reason, cause } = left.get(fn) ?? {};
  const callee = reason === 'littleGain' && cause && 'callee' in cause ? cause.callee : undefined;
  const next =
    callee &&
    evidence.calls.targetsOf(callee).functions.find((each) => left.has(each) && !seen.includes(each));
  return next ? rootOf(next, { evidence, conversion, held: new Map() }, [...seen, fn]) : fn;
}

/** The calls of async that stay outside any function that is listed. */
function strayFlows({ evidence, conversion, callers }: Rest): Note[] {
  const { left } = conversion.migration;
  const hasOwner = ({ call }: Flow): boolean => !!around(call, (outer): outer is t.Node => isLeft(outer));
  const isLeft = (node: t.Node): boolean => (left as Map<t.Node, Refusal>).has(node);
  const tried = [...(callers?.migration.left ?? [])];
  return openFlowsIn(evidence.project)
    .filter((flow) => !(flow.final && hasOwner(flow)) && !evidence.project.steps.has(flow.call))
    .map(({ call, name }) =>
      noteOf(
        call,
        name,
        tried.find(([fn]) => sourceOf(fn) === sourceOf(call) && contains(call, fn))?.[1] ??
          new Refusal('noOwner'),
      ),
    );
}

function warningsFor(workspace: Workspace): string[] {
  const environments = workspace.changed.map(environmentOf);
  const oldest = Math.min(...environments.map(({ oldestNode }) => oldestNode));
  const isStale = ({ versionOf }: Environment): boolean =>
    lt(versionOf('async-classic') ?? OLDEST_LIBRARY, OLDEST_LIBRARY);
  return [
    oldest < FIRST_NODE_WITH_AWAIT &&
      `\`engines\` in package.json allows Node ${oldest}, which has no \`await\`. Raise it, or compile the code.`,
    environments.some(({ newestSyntax }) => newestSyntax < FIRST_YEAR_WITH_AWAIT) &&
      'The `ecmaVersion` in the settings of ESLint has no `await`. Raise it to 2017 or later.',
    environments.some(isStale) &&
      `The rewritten code needs async-classic ${OLDEST_LIBRARY} or later. Update it.`,
  ].filter((warning) => warning !== false);
}

export function reportOf(
  workspace: Workspace,
  { tally, tried }: Rounds,
  rest: Rest,
  written: boolean,
): Report {
  const { planner, migration } = rest.conversion;
  const locate = locator(written ? workspace.currentOf : workspace.originalOf);
  const noteOfLeft = (fn: t.Function): Note => noteOf(fn, titleOf(fn), migration.left.get(fn)!);
  const functions = [...migration.left.keys()];
  const given = [...planner.project.pointsTo.wrappers.keys()].filter(
    (fn) => fn.async && tried.size && tried.has(keyOf(fn)),
  );
  const wrappers = [
    ...[...rest.held].map(([fn, hold]) => noteOfHold(fn, hold)),
    ...given.filter((fn) => !rest.held.has(fn)).map((fn) => noteOf(fn, titleOf(fn), tried.get(keyOf(fn))!)),
  ];
  const left = [...functions.map(noteOfLeft), ...strayFlows(rest), ...wrappers].map(locate);
  const holding = [...functions.map((fn) => noteOfLeft(rootOf(fn, rest))), ...wrappers].map(locate);
  const bolder = planner.isUnsafe ? migration : planner.plan(new Map(), true);
  return {
    written,
    changed: workspace.changed.map((path) => relative('', path)).sort(),
    functions: { ...tally.functions, total: tally.functions.rewritten + functions.length },
    calls: tally.calls,
    steps: tally.steps,
    left: left.sort((a, b) => a.file.localeCompare(b.file, 'en') || a.line - b.line),
    blockers: ranked([...migration.left.values()].map(({ reason }) => ({ reason: REASONS[reason] }))),
    lines: ranked(
      holding.map(({ file, line, reason, cause }) => ({ reason, cause: cause ?? `${file}:${line}` })),
    ),
    skipped: [
      ...workspace.skipped,
      ...[...planner.faults.values(), ...(rest.callers?.planner.faults.values() ?? [])].map(
        ({ file, line, error }) => ({
          file: nameOf(file),
          reason: `${REASONS.ours} (near line ${line}: ${messageOf(error)})`,
        }),
      ),
    ],
    unsafe: {
      functions: bolder.decisions.size - migration.decisions.size,
      calls: flowsOf(bolder).size - flowsOf(migration).size,
    },
    review: tally.review.map(locate),
    untested: tally.untested
      .map(locate)
      .map(({ file, line, function: name }) => ({ file, line, function: name })),
    warnings: [...tally.warnings, ...warningsFor(workspace)],
    removed: tally.removed,
    spare: spareDependencies(planner.project),
    remaining: remainingIn(rest.evidence),
  };
}
