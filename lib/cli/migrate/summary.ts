// A report as text. Unless the full lists are asked for, it fits a screen.
import { colours } from '../colours.js';
import type { Finding, Location, Report } from './report.js';

const MOST_SHOWN = 3;

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function printList(label: string, lines: string[], isFull: boolean): void {
  const shown = isFull ? lines : lines.slice(0, MOST_SHOWN);
  for (const line of shown) console.log(`${colours.yellow(label)} ${line}`);
  if (shown.length < lines.length)
    console.log(`${colours.yellow(label)} and ${lines.length - shown.length} more; --all lists them`);
}

const textOf = ({ file, line, function: name, reason, cause }: Location & Partial<Finding>): string =>
  `${file}:${line} ${name}${reason ? `: ${reason}` : ''}${cause ? ` (see ${cause})` : ''}`;

function printDone({ written, changed, functions, calls, removed }: Report): void {
  const files = counted(changed.length, 'file');
  const counts = `${functions.rewritten} of ${functions.total} functions and ${calls.rewritten} of ${calls.total} calls of async`;
  if (!changed.length) console.log('There is nothing to rewrite.');
  else if (written) console.log(`Changed ${files}: ${counts} are on await.`);
  else console.log(`With --write, ${files} would change, and ${counts} would be on await.`);
  if (removed) console.log(`${written ? 'Removed' : 'It would remove'} ${counted(removed, 'wrapper')}.`);
}

function printRemaining({ remaining, spare, unsafe, written }: Report, isFull: boolean): void {
  const { callbacks, wrappers, adapters, uses, files } = remaining;
  const parts = [
    `${counted(callbacks, 'function')} with a callback`,
    counted(wrappers, 'wrapper'),
    counted(adapters, 'adapter'),
    `${counted(uses, 'use')} of async`,
  ];
  console.log(`${written ? 'Left' : 'Left after that'}: ${parts.join(', ')}.`);
  const named = isFull || files.length <= MOST_SHOWN ? `: ${files.join(', ')}` : '';
  if (files.length)
    console.log(`async or async-classic is loaded by ${counted(files.length, 'file')}${named}.`);
  for (const name of spare) console.log(`No file loads ${name} then, so it can go from package.json.`);
  if (unsafe.functions)
    console.log(
      `--unsafe would add ${counted(unsafe.functions, 'function')} and ${counted(unsafe.calls, 'call')}, each with a place to review.`,
    );
}

export function printSummary(report: Report, isFull: boolean): void {
  const { left, review, untested, skipped, warnings, lines } = report;
  const isShort = left.length <= MOST_SHOWN;
  if (isFull || isShort) printList('left', left.map(textOf), true);
  printList('review', review.map(textOf), isFull);
  printList('untested', untested.map(textOf), isFull);
  printList(
    'skipped',
    skipped.map(({ file, reason }) => `${file}: ${reason}`),
    isFull,
  );
  printList('warning', warnings, true);
  printDone(report);
  printRemaining(report, isFull);
  if (isShort || !lines.length) return;
  console.log(colours.bold('\nholds  the lines that hold back the most'));
  for (const { functions, reason, cause } of lines)
    console.log(`${String(functions).padStart(5)}  ${cause} ${reason}`);
  if (!isFull) console.log(`--all lists all ${left.length} places.`);
}
