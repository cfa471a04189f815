// Applies the rewrites, and by bisection takes back those that make a command fail.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { Changes } from '../changes.js';
import { Problem } from '../problem.js';
import { jobFor, type Job } from './job.js';
import { isChanged, textOf, type Piece } from './pieces.js';

const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };
/** A run that takes this many times as long as the first, and a minute more, counts as hung. */
const PATIENCE = 10;

/** Ends a command together with whatever it has started. */
function end(running: ChildProcess | undefined): void {
  if (!running?.pid || running.exitCode !== null || running.signalCode) return;
  if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(running.pid), '/t', '/f']);
  else process.kill(-running.pid, 'SIGKILL');
}

export function write(
  jobs: Job[],
  contentOf = ({ file, pieces }: Job): Buffer => file.encode(textOf(pieces)),
): void {
  const changes = new Changes();
  for (const job of jobs) changes.set(job.file.path, contentOf(job));
  changes.apply();
}

/** The rewrites of a file that can be taken back one by one. The imports follow from the rest. */
const isRewrite = (piece: Piece): boolean =>
  isChanged(piece) &&
  !/^['"]?async-classic|\bfrom ['"]async-classic|require\(['"]async-classic/m.test(piece.after) &&
  !!piece.after;

/** A rewrite, or a file for its imports. */
type Unit = Piece | Job;

function withOnly(job: Job, units: Set<Unit>): Job {
  const rewrites = job.pieces.filter(isRewrite);
  if (units.has(job) && rewrites.every((piece) => units.has(piece))) return job;
  const isHeld = (piece: Piece): boolean => !units.has(job) || (isRewrite(piece) && !units.has(piece));
  return jobFor(
    job.file,
    job.pieces.map((piece) => ({ before: piece.before, after: piece.before, isHeld: isHeld(piece) })),
  );
}

/** Gives the jobs as they were kept. If it is interrupted, every file is put back as it was. */
export async function verify(jobs: Job[], command: string, tell: (progress: string) => void): Promise<Job[]> {
  const putBack = (): void => write(jobs, ({ file }) => file.bytes);
  let running: ChildProcess | undefined;
  for (const [signal, code] of Object.entries(SIGNALS)) {
    process.once(signal, () => {
      end(running);
      putBack();
      process.exit(code);
    });
  }

  let runs = 0;
  let limit: number | undefined;
  async function passes(units: Unit[]): Promise<boolean> {
    const chosen = new Set(units);
    write(jobs.map((job) => withOnly(job, chosen)));
    tell(`running ${command}, time ${++runs}`);
    const started = Date.now();
    running = spawn(command, { shell: true, stdio: 'ignore', detached: process.platform !== 'win32' });
    const timer = limit && setTimeout(end, limit, running);
    const [code] = (await once(running, 'exit')) as [number | null];
    clearTimeout(timer);
    limit ??= PATIENCE * (Date.now() - started) + 60_000;
    return code === 0;
  }

  /** Adds to `kept`, which passes, as many of `candidates` as still pass. */
  async function grow(kept: Unit[], candidates: Unit[]): Promise<Unit[]> {
    if (await passes([...kept, ...candidates])) return [...kept, ...candidates];
    if (candidates.length < 2) return kept;
    const half = candidates.length >> 1;
    return grow(await grow(kept, candidates.slice(0, half)), candidates.slice(half));
  }

  try {
    if (!(await passes([])))
      throw new Problem(`migrate: \`${command}\` fails before any rewrite, so nothing was changed`);
    const changed = jobs.filter(({ pieces }) => pieces.some(isChanged));
    const kept = new Set(
      changed.length
        ? await grow(
            [],
            changed.flatMap((job) => [job, ...job.pieces.filter(isRewrite)]),
          )
        : [],
    );
    const verified = jobs.map((job) => withOnly(job, kept));
    write(verified);
    return verified;
  } catch (error) {
    putBack();
    throw error;
  }
}
