// Applies the plan, and by bisection takes back the functions that make a command fail.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type * as t from '@babel/types';
import { Problem } from '../problem.js';
import { neverRun } from './coverage.js';
import { SIGNALS } from './journal.js';
import { migrationOf, type Migration } from './migration.js';
import type { Plan, Planner } from './plan/plan.js';
import { sourceOf } from './read/source.js';
import { Refusal } from './reasons.js';
import { nameOf, type Workspace } from './workspace.js';

/** A run that takes this many times as long as the first, and a minute more, counts as hung. */
const PATIENCE = 10;
const SHOWN_LINES = 30;
const KEPT_CHARACTERS = 100_000;

/** Ends a command together with whatever it has started. */
function end(running: ChildProcess | undefined): void {
  if (!running?.pid || running.exitCode !== null || running.signalCode) return;
  if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(running.pid), '/t', '/f']);
  else process.kill(-running.pid, 'SIGKILL');
}

function calleesFirst({ decisions }: Plan): t.Function[] {
  const [seen, order] = [new Set<t.Function>(), [] as t.Function[]];
  function visit(fn: t.Function): void {
    if (seen.has(fn)) return;
    seen.add(fn);
    decisions.get(fn)!.callees.forEach(visit);
    order.push(fn);
  }
  for (const fn of decisions.keys()) visit(fn);
  return order;
}

const endOf = (output: string): string =>
  output
    .trimEnd()
    .split('\n')
    .slice(-SHOWN_LINES)
    .map((line) => `  ${line}`)
    .join('\n');

/** Gives the migration as it was kept. If it is interrupted, every file is put back as it was. */
export async function verify(
  workspace: Workspace,
  planner: Planner,
  command: string,
  tell: (progress: string) => void,
): Promise<{ migration: Migration; untested: t.Function[] }> {
  const coverage = mkdtempSync(join(tmpdir(), 'async-classic-'));
  process.once('exit', () => rmSync(coverage, { recursive: true, force: true }));
  const putBack = (): void => workspace.write(new Map());
  let running: ChildProcess | undefined;
  for (const [signal, code] of Object.entries(SIGNALS)) {
    process.once(signal, () => {
      end(running);
      putBack();
      process.exit(code);
    });
  }

  const whole = migrationOf(planner);
  const all = calleesFirst(whole);
  const takenBack = new Set<t.Function>();

  /** What the whole plan leaves stays left, though it might be converted once the function around it is held. */
  async function apply(held: Set<t.Function>): Promise<Migration> {
    const reasons = [...held].map((fn) => [fn, new Refusal('takenBack')] as const);
    const migration = migrationOf(planner, new Map([...whole.left, ...reasons]));
    await workspace.format(migration.texts);
    workspace.write(migration.texts);
    return migration;
  }

  let [runs, output] = [0, ''];
  let limit: number | undefined;
  /** Runs the command with the first `count` functions converted, less those that were taken back. */
  async function passes(count: number): Promise<boolean> {
    await apply(new Set([...takenBack, ...all.slice(count)]));
    tell(`running ${command}, time ${++runs}`);
    const started = Date.now();
    running = spawn(command, {
      shell: true,
      env: runs === 1 ? { ...process.env, NODE_V8_COVERAGE: coverage } : process.env,
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: process.platform !== 'win32',
    });
    const streams = [running.stdout!, running.stderr!];
    output = '';
    for (const stream of streams)
      stream.on('data', (data) => (output = (output + data).slice(-KEPT_CHARACTERS)));
    const timer = limit && setTimeout(end, limit, running);
    const closed = once(running, 'close');
    const [code] = (await once(running, 'exit')) as [number | null];
    clearTimeout(timer);
    // Something that the command has left running may hold its output open.
    await Promise.race([closed, sleep(1000, undefined, { ref: false })]);
    for (const stream of streams) stream.destroy();
    limit ??= PATIENCE * (Date.now() - started) + 60_000;
    return code === 0;
  }

  /** Its callers stay converted, and reach it through an adapter. */
  function takeBack(fn: t.Function, failure: string): void {
    takenBack.add(fn);
    tell('');
    const place = `${nameOf({ source: sourceOf(fn) })}:${fn.loc!.start.line}`;
    console.error(`\`${command}\` fails once the function at ${place} is converted:\n${endOf(failure)}`);
  }

  try {
    if (!(await passes(0)))
      throw new Problem(
        `migrate: \`${command}\` fails before any rewrite, so nothing was changed\n${endOf(output)}`.trimEnd(),
      );
    for (let good = 0; good < all.length && !(await passes(all.length));) {
      let [bad, failure] = [all.length, output];
      while (bad - good > 1) {
        const middle = (good + bad) >> 1;
        if (await passes(middle)) good = middle;
        else [bad, failure] = [middle, output];
      }
      takeBack(all[good++], failure);
    }
    const migration = await apply(takenBack);
    return { migration, untested: neverRun(coverage, migration) };
  } catch (error) {
    putBack();
    throw error;
  }
}
