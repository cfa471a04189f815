import { structuredPatch } from 'diff';
import colours from 'picocolors';

const PAINTS: Record<string, (line: string) => string> = { '+': colours.green, '-': colours.red };

/** Some whole lines of a file, as they were and as they are. */
export interface Stretch {
  before: string;
  after: string;
}

/** Prints a unified diff, in colour where the output takes it. The stretches make up the file. */
export function printDiff(name: string, stretches: Stretch[]): void {
  const lines = [colours.bold(`--- ${name}`), colours.bold(`+++ ${name}`)];
  let [oldLines, newLines] = [0, 0];
  for (const { before, after } of stretches) {
    for (const hunk of structuredPatch(name, name, before, after, '', '', { context: 3 }).hunks) {
      lines.push(
        colours.cyan(
          `@@ -${oldLines + hunk.oldStart},${hunk.oldLines} +${newLines + hunk.newStart},${hunk.newLines} @@`,
        ),
      );
      for (const line of hunk.lines) lines.push((PAINTS[line[0]] ?? String)(line.replace(/\r$/, '')));
    }
    oldLines += before.split('\n').length - 1;
    newLines += after.split('\n').length - 1;
  }
  console.log(lines.join('\n'));
}
