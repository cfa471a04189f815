import { cancel, liveCalls, now, pending, type Call, type Task } from './calls.js';
import { shortPath, type Site } from './sites.js';
import { escaped, print } from './text.js';

const MOST_TASKS = 5;
const MOST_CALLS = 20;
const DEEPEST = 30;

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

function listed<Entry>(
  entries: Entry[],
  most: number,
  noun: string,
  draw: (entry: Entry) => string[],
): string[] {
  const lines = entries.slice(0, most).flatMap(draw);
  return entries.length > most ? [...lines, `and ${entries.length - most} more ${noun}`] : lines;
}

function drawCall(call: Call, children: Children, depth: number): string[] {
  const { name, major, file, line, column } = call.site;
  const details = call.details?.();
  const drawTask = (task: Task): string[] => {
    const inner = depth < DEEPEST ? (children.get(task) ?? []) : [];
    const seconds = ((now() - task.since) / 1000).toFixed(1);
    if (!inner.length) return [`${task.describe!()} has not called back (${seconds} s)`];
    return [`${task.describe!()} waits for`, ...indented(drawCalls(inner, children, depth + 1))];
  };
  const tasks = listed([...call.tasks], MOST_TASKS, 'tasks', drawTask);
  if (!tasks.length && !details) tasks.push('no task is out: it waits for its source or a timer');
  const title = `${name}${major < 3 ? ` (v${major})` : ''} at ${escaped(shortPath(file))}:${line}:${column}`;
  return [title, ...indented(details ? [...tasks, details] : tasks)];
}

function drawCalls(calls: Call[], children: Children, depth: number): string[] {
  return listed(calls, MOST_CALLS, 'calls', (call) => drawCall(call, children, depth));
}

export function reportUnfinished(): void {
  const children = treeOf(liveCalls());
  const roots = children.get(undefined);
  if (roots)
    print([
      'async-classic: the process ended with calls unfinished',
      ...indented(drawCalls(roots, children, 0)),
    ]);
}

/** A line that loses a callback at each call would fill the memory, so only its first reported calls are kept. */
function forgetRepeats(calls: Call[]): void {
  const counts = new Map<Site, number>();
  for (const call of calls) {
    if (!call.tasks.size || ![...call.tasks].every((task) => task.reported)) continue;
    const count = (counts.get(call.site) ?? 0) + 1;
    counts.set(call.site, count);
    if (count > MOST_CALLS) cancel(call);
  }
}

/** Reports each task once, when it has been out for `thresholdMs`. One that waits for an inner flow is not at fault. */
export function reportOverdue(thresholdMs: number): void {
  const calls = liveCalls();
  const children = treeOf(calls);
  const roots = new Set<Call>();
  for (const call of calls) {
    const overdue = [...call.tasks].filter(
      (task) => !task.reported && !children.has(task) && now() - task.since >= thresholdMs,
    );
    if (!overdue.length) continue;
    for (const task of overdue) task.reported = true;
    let root = call;
    for (let parent; (parent = pending(root.parent));) root = parent.call!;
    roots.add(root);
  }
  if (roots.size)
    print([
      `async-classic: a task has been out for over ${thresholdMs} ms`,
      ...indented(drawCalls([...roots], children, 0)),
    ]);
  forgetRepeats(calls);
}
