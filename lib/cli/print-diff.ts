import { structuredPatch } from 'diff';
import colours from 'picocolors';

const PAINTS: Record<string, (line: string) => string> = { '+': colours.green, '-': colours.red };

/** Prints a unified diff, in colour where the output takes it. */
export function printDiff(name: string, before: string, after: string): void {
  const lines = [colours.bold(`--- ${name}`), colours.bold(`+++ ${name}`)];
  for (const hunk of structuredPatch(name, name, before, after, '', '', { context: 3 }).hunks) {
    lines.push(colours.cyan(`@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`));
    for (const line of hunk.lines) lines.push((PAINTS[line[0]] ?? String)(line.replace(/\r$/, '')));
  }
  console.log(lines.join('\n'));
}
