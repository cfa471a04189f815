// Runs the user's command on each round, and by bisection reverts the parts that make it fail.
import * as t from '@babel/types';
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from '../problem.js';
import { neverRun } from './coverage.js';
import { SIGNALS } from './journal.js';
import { lineOf } from './read/position.js';
import { sourceOf } from './read/source.js';
import { Refusal } from './reasons.js';
import type { Rewrite, Texts } from './rewrite.js';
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

const tailOf = (output: string): string =>
  output
    .trimEnd()
    .split('\n')
    .slice(-SHOWN_LINES)
    .map((line) => `  ${line}`)
    .join('\n');

/** The folder of the async-classic that a file would load. */
function libraryNear(path: string): string | undefined {
  try {
    return dirname(createRequire(path).resolve('async-classic/package.json'));
  } catch {
    return undefined;
  }
}

/** If it is interrupted, every file is put back as it was. */
export class Verifier {
  private readonly scratch = mkdtempSync(join(tmpdir(), 'async-classic-'));
  private running: ChildProcess | undefined;
  private runs = 0;
  private output = '';
  private limit: number | undefined;
  /** The folder with the coverage of the last run that passed. */
  private coverage = '';
  private hasSeenFailure = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly command: string,
    private readonly tell: (progress: string) => void,
  ) {
    process.once('exit', () => rmSync(this.scratch, { recursive: true, force: true }));
    for (const [signal, code] of Object.entries(SIGNALS)) {
      process.once(signal, () => {
        end(this.running);
        workspace.restore();
        process.exit(code);
      });
    }
  }

  async checkStart(): Promise<void> {
    if (!(await this.passes(new Map())))
      throw new Problem(
        `migrate: \`${this.command}\` fails before any rewrite, so nothing was changed\n${tailOf(this.output)}`.trimEnd(),
      );
  }

  private async passes(texts: Texts, variables: NodeJS.ProcessEnv = {}): Promise<boolean> {
    this.workspace.write(await this.workspace.format(texts));
    this.tell(`running ${this.command}, time ${++this.runs}`);
    const [started, coverage] = [Date.now(), mkdtempSync(join(this.scratch, 'coverage-'))];
    const running = (this.running = spawn(this.command, {
      shell: true,
      env: { ...process.env, NODE_V8_COVERAGE: coverage, ...variables },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: process.platform !== 'win32',
    }));
    const streams = [running.stdout, running.stderr];
    this.output = '';
    for (const stream of streams)
      stream.on('data', (data) => (this.output = (this.output + data).slice(-KEPT_CHARACTERS)));
    const timer = this.limit && setTimeout(end, this.limit, running);
    const closed = once(running, 'close');
    const [code] = (await once(running, 'exit')) as [number | null];
    clearTimeout(timer);
    // Something that the command has left running may hold its output open.
    await Promise.race([closed, sleep(1000, undefined, { ref: false })]);
    for (const stream of streams) stream.destroy();
    this.limit ??= PATIENCE * (Date.now() - started) + 60_000;
    const spent = code === 0 ? this.coverage : coverage;
    if (spent) rmSync(spent, { recursive: true, force: true });
    if (code === 0) this.coverage = coverage;
    return code === 0;
  }

  private checkInstalled(texts: Texts): void {
    const lacking = [...texts].find(
      ([{ source }, text]) => text.includes('async-classic') && !libraryNear(source.path),
    );
    if (lacking && /async-classic/.test(this.output) && /cannot find|not found|resolve/i.test(this.output))
      throw new Problem(
        `migrate: ${nameOf(lacking[0])} would load async-classic, which is not installed, so nothing was changed. Install it first`,
      );
  }

  /** Adds to `held` the parts that make the command fail. Gives the functions among the parts that it does not run. */
  async verify(rewrite: Rewrite, held: Map<t.Node, Refusal>): Promise<t.Function[]> {
    const all = rewrite.parts.filter((part) => !held.has(part));
    const untested = neverRun(
      this.coverage,
      all.filter((part) => t.isFunction(part)),
    );
    const withFirst = (count: number): Texts =>
      rewrite.textsWithout(
        new Map([...held, ...all.slice(count).map((part) => [part, new Refusal('reverted')] as const)]),
      );
    for (let good = 0; good < all.length && !(await this.passes(withFirst(all.length)));) {
      this.checkInstalled(withFirst(all.length));
      let [bad, failure] = [all.length, this.output];
      while (bad - good > 1) {
        const middle = (good + bad) >> 1;
        if (await this.passes(withFirst(middle))) good = middle;
        else [bad, failure] = [middle, this.output];
      }
      const part = all[good++];
      held.set(part, new Refusal('reverted'));
      this.tell('');
      const place = `${nameOf({ source: sourceOf(part) })}:${lineOf(part)}`;
      console.error(
        `\`${this.command}\` fails once the ${t.isFunction(part) ? 'function' : 'call'} at ${place} is converted:\n${tailOf(failure)}`,
      );
    }
    await this.checkThatTestsCanFail(rewrite, held, new Set(untested));
    return untested.filter((fn) => !held.has(fn));
  }

  /** A runner that ignores promises passes every converted test. So one is made to fail, and the command must notice. */
  private async checkThatTestsCanFail(
    rewrite: Rewrite,
    held: Map<t.Node, Refusal>,
    untested: Set<t.Node>,
  ): Promise<void> {
    const tests = rewrite.tests?.filter((test) => !held.has(test)) ?? [];
    // In the output of a compiler, coverage shows no test as run.
    const test = tests.find((each) => !untested.has(each)) ?? tests.find((each) => sourceOf(each).isTyped);
    if (this.hasSeenFailure || !test || !rewrite.failing) return;
    this.hasSeenFailure = !(await this.passes(rewrite.failing(held, test)));
    const refusal = new Refusal(
      'host',
      undefined,
      `\`${this.command}\` passes though a converted test fails`,
    );
    for (const each of this.hasSeenFailure ? [] : tests) held.set(each, refusal);
  }

  /** Runs the command once more, and gives the log of who passed callbacks to wrappers. */
  async takeLog(): Promise<string | undefined> {
    const library = libraryNear(join(this.workspace.roots[0], 'package.json'));
    const preload = library && join(library, 'dist/debug/seen.js');
    if (!preload || !existsSync(preload)) return undefined;
    const log = join(this.scratch, 'seen.log');
    const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(preload)}`;
    const passes = await this.passes(new Map(), { NODE_OPTIONS, ASYNC_CLASSIC_SEEN: log });
    return passes && existsSync(log) ? log : undefined;
  }
}
