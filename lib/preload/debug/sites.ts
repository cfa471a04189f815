import { existsSync, readFileSync } from 'node:fs';
import { findSourceMap } from 'node:module';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AnyFunction } from '../../core/public-types.js';
import { FINDINGS, type FindingId } from './findings.js';

/** One place in a program that calls the library. */
export interface Site {
  file: string;
  line: number;
  column: number;
  name: string;
  major: number;
  /** Whether the call went to an exact entry, which follows no promise but that of an `async` function. */
  isExact?: boolean;
  calls: number;
  byCallback: boolean;
  awaited: boolean;
  findings: Set<FindingId>;
  /** The latest promise from a v1 or v2 call here, which knows whether anyone waits for it. */
  promise?: { observed?: boolean } | undefined;
}

/** A site as the report has it. */
export interface ListedSite extends Pick<Site, 'file' | 'line' | 'column' | 'major' | 'calls'> {
  package: string;
  function: string;
  style: 'callback' | 'await' | 'neither';
  changes: { id: FindingId; form: string; instead: string }[];
}

export const sites = new Map<string, Site>();
const OWN_FILES = join(__dirname, '..') + sep;
const asFrames = (_error: Error, frames: NodeJS.CallSite[]): NodeJS.CallSite[] => frames;

/** The frames above the call of `entry`. */
export function framesAbove(entry: AnyFunction, count: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  Error.prepareStackTrace = asFrames;
  Error.stackTraceLimit = count;
  Error.captureStackTrace(holder, entry);
  const frames = holder.stack;
  Error.prepareStackTrace = prepareStackTrace;
  Error.stackTraceLimit = stackTraceLimit;
  return Array.isArray(frames) ? (frames as NodeJS.CallSite[]) : [];
}

export function isOwn(frame: NodeJS.CallSite): boolean {
  return !!frame.getFileName()?.startsWith(OWN_FILES);
}

/** Looks past one built-in, for a promise's `catch` calls its `then`. */
export function calledByLibrary(entry: AnyFunction): boolean {
  const caller = framesAbove(entry, 2).find((frame) => frame.getFileName());
  return !!caller && isOwn(caller);
}

const isUsers = (frame: NodeJS.CallSite): boolean =>
  !!frame.getFileName() && !isOwn(frame) && !frame.getFileName()!.startsWith('node:');
const toPath = (file: string): string => (file.startsWith('file:') ? fileURLToPath(file) : file);

type SourcePosition = Pick<Site, 'file' | 'line' | 'column'>;

/** A tool that compiles the program, as Jest does, maps positions when a stack is printed. */
function asPrinted(entry: AnyFunction, file: string): SourcePosition | undefined {
  const holder: { stack?: unknown } = {};
  Error.captureStackTrace(holder, entry);
  const printed = String(holder.stack)
    .split('\n')
    .find((text) => text.includes(`${file}:`));
  const [, line, column] = /:(\d+):(\d+)\)?$/.exec(printed ?? '') ?? [];
  return line ? { file: toPath(file), line: Number(line), column: Number(column) } : undefined;
}

function locate(entry: AnyFunction, frame: NodeJS.CallSite | undefined): SourcePosition {
  if (!frame) return { file: '(unknown)', line: 0, column: 0 };
  const [file, line, column] = [frame.getFileName()!, frame.getLineNumber()!, frame.getColumnNumber()!];
  const mapped = findSourceMap(file)?.findEntry(line - 1, column - 1);
  if (!mapped || !('originalSource' in mapped))
    return asPrinted(entry, file) ?? { file: toPath(file), line, column };
  return {
    file: toPath(mapped.originalSource),
    line: mapped.originalLine + 1,
    column: mapped.originalColumn + 1,
  };
}

/** One frame is enough unless the function was handed on, as in `apply(async.map, …)`. */
const usersFrame = (entry: AnyFunction): NodeJS.CallSite | undefined =>
  framesAbove(entry, 1).find(isUsers) ?? framesAbove(entry, 30).find(isUsers);

const callers = new Map<string, SourcePosition>();

/** The place in the program from which `entry` was called. */
export function callerOf(entry: AnyFunction): SourcePosition {
  const frame = usersFrame(entry);
  const key = `${frame?.getFileName()}:${frame?.getPosition()}`;
  if (!callers.has(key)) callers.set(key, locate(entry, frame));
  return callers.get(key)!;
}

/** Counts a call of `entry`, and gives the site that it came from. */
export function siteOf(entry: AnyFunction, name: string, major: number): Site {
  const frame = usersFrame(entry);
  const key = `${frame?.getFileName()}:${frame?.getPosition()}:${name}:${major}`;
  let site = sites.get(key);
  if (!site)
    sites.set(
      key,
      (site = {
        ...locate(entry, frame),
        name,
        major,
        calls: 0,
        byCallback: false,
        awaited: false,
        findings: new Set(),
      }),
    );
  site.calls++;
  return site;
}

export function shortPath(file: string): string {
  const near = isAbsolute(file) ? relative(process.cwd(), file) : file;
  return near.startsWith('..') ? file : near;
}

/** The name and version of the package that holds `file`. */
function packageOf(file: string): string {
  const directory = dirname(file);
  const manifest = join(directory, 'package.json');
  if (isAbsolute(file) && existsSync(manifest)) {
    try {
      const { name, version } = JSON.parse(readFileSync(manifest, 'utf8')) as Record<
        string,
        string | undefined
      >;
      if (name) return version ? `${name}@${version}` : name;
    } catch {
      // A manifest that cannot be read names nothing.
    }
  }
  return directory === file ? '(no package)' : packageOf(directory);
}

function styleOf(site: Site): ListedSite['style'] {
  if (site.byCallback) return 'callback';
  return site.awaited || site.promise?.observed ? 'await' : 'neither';
}

export function listSites(): ListedSite[] {
  return [...sites.values()].map((site) => ({
    package: packageOf(site.file),
    file: shortPath(site.file),
    line: site.line,
    column: site.column,
    function: site.name,
    major: site.major,
    calls: site.calls,
    style: styleOf(site),
    changes: [...site.findings].map((id) => ({ id, form: FINDINGS[id][0], instead: FINDINGS[id][1] })),
  }));
}
