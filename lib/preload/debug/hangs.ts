import { cancel, liveCalls, now, pending, type Call, type Task } from './calls.js';
import { shortPath, type Site } from './sites.js';
import { escaped, print } from './text.js';

const MOST_TASKS = 5;
const MOST_SITES = 20;
const MOST_KEPT = 20;
const DEEPEST = 30;
const CURE = '  it returned a promise, which is ignored: if it takes no callback, wrap it in asyncify';

type Children = Map<Task | undefined, Call[]>;

function treeOf(calls: Call[]): Children {
  const children: Children = new Map();
  for (const call of calls) {
    const parent = pending(call.parent);
    if (!children.get(parent)?.push(call)) children.set(parent, [call]);
  }
  return children;
}

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

/** The calls of each site, in the order of their first. */
function bySite(calls: Call[]): Call[][] {
  const groups = new Map<Site, Call[]>();
  for (const call of calls) if (!groups.get(call.site)?.push(call)) groups.set(call.site, [call]);
  return [...groups.values()];
}

function titleOf(group: Call[]): string {
  const { name, major, file, line, column } = group[0].site;
  const title = `${name}${major < 3 ? ` (v${major})` : ''} at ${escaped(shortPath(file))}:${line}:${column}`;
  return group.length > 1 ? `${title} (${group.length} calls)` : title;
}

/** Draws the first call of a site, which stands for the others. */
function drawSite(group: Call[], children: Children, depth: number): string[] {
  const [call] = group;
  const details = call.details?.();
  const drawTask = (task: Task): string[] => {
    const inner = children.get(task) ?? [];
    const seconds = ((now() - task.since) / 1000).toFixed(1);
    if (!inner.length)
      return [
        `${task.describe!()} has not called back (${seconds} s)`,
        ...(task.returnedPromise ? [CURE] : []),
      ];
    if (depth === DEEPEST) return [`${task.describe!()} waits for calls that lie deeper`];
    return [`${task.describe!()} waits for`, ...indented(drawCalls(inner, children, depth + 1))];
  };
  const tasks = [...call.tasks].slice(0, MOST_TASKS).flatMap(drawTask);
  if (call.tasks.size > MOST_TASKS) tasks.push(`and ${call.tasks.size - MOST_TASKS} more tasks`);
  if (!tasks.length && !details) tasks.push('no task is running: it waits for its source or a timer');
  return [titleOf(group), ...indented(details ? [...tasks, details] : tasks)];
}

function listed(calls: Call[], draw: (group: Call[]) => string[]): string[] {
  const groups = bySite(calls);
  const lines = groups.slice(0, MOST_SITES).flatMap(draw);
  const rest = groups.slice(MOST_SITES).flat().length;
  return rest ? [...lines, `and ${rest} more calls`] : lines;
}

function drawCalls(calls: Call[], children: Children, depth: number): string[] {
  return listed(calls, (group) => drawSite(group, children, depth));
}

/** After `process.exit()`, a call that was still running need not have hung, and only its site is named. */
export function reportUnfinished(ending: 'process' | 'test file' | 'exit'): void {
  const children = treeOf(liveCalls());
  const roots = children.get(undefined);
  if (!roots) return;
  if (ending === 'exit') {
    const calls = roots.length > 1 ? `${roots.length} calls` : '1 call';
    const titles = listed(roots, (group) => [titleOf(group)]);
    print([
      `async-classic: process.exit() cut ${calls} short, which need not be a hang`,
      ...indented(titles),
    ]);
  } else {
    const trees = drawCalls(roots, children, 0);
    print([`async-classic: the ${ending} ended with calls unfinished`, ...indented(trees)]);
  }
}

/** A line that loses a callback at each call would fill the memory, so only its first reported calls are kept. */
function forgetRepeats(calls: Call[]): void {
  const counts = new Map<Site, number>();
  for (const call of calls) {
    if (!call.tasks.size || ![...call.tasks].every((task) => task.reported)) continue;
    const count = (counts.get(call.site) ?? 0) + 1;
    counts.set(call.site, count);
    if (count > MOST_KEPT) cancel(call);
  }
}

/** Reports each task once, when it has been out for `thresholdMs`. One that waits for an inner flow is not at fault. */
export function reportOverdue(thresholdMs: number): void {
  const calls = liveCalls();
  const children = treeOf(calls);
  const passed = new Set<Call>();
  for (const call of calls) {
    const overdue = [...call.tasks].filter(
      (task) => !task.reported && !children.has(task) && now() - task.since >= thresholdMs,
    );
    if (!overdue.length) continue;
    for (const task of overdue) task.reported = true;
    for (let inner: Call | undefined = call; inner && !passed.has(inner); inner = pending(inner.parent)?.call)
      passed.add(inner);
  }
  const roots = [...passed].filter((call) => !pending(call.parent));
  if (roots.length)
    print([
      `async-classic: a task has been out for over ${thresholdMs} ms`,
      ...indented(drawCalls(roots, children, 0)),
    ]);
  forgetRepeats(calls);
}
