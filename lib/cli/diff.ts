import { diffLines, structuredPatch } from 'diff';
import { colours } from './colours.js';

const PAINTS: Record<string, (line: string) => string> = { '+': colours.green, '-': colours.red };
const STRETCH_LINES = 500;

/** The place of each line that a text has only once. */
function uniqueLines(lines: string[]): Map<string, number | undefined> {
  const places = new Map<string, number | undefined>();
  lines.forEach((line, index) => places.set(line, places.has(line) ? undefined : index));
  return places;
}

/** A diff takes time by the square of its changes, so long texts are cut at lines that each has just once. */
function* stretchesOf(...texts: [string, string]): Generator<[before: string, after: string]> {
  const [before, after] = texts.map((text) => text.replace(/\r\n?/g, '\n').split(/^/m));
  const [inBefore, inAfter] = [before, after].map(uniqueLines);
  let [from, to] = [0, 0];
  for (const [index, line] of before.entries()) {
    const twin = inBefore.get(line) && inAfter.get(line);
    if (index - from < STRETCH_LINES || !twin || twin < to) continue;
    yield [before.slice(from, index).join(''), after.slice(to, twin).join('')];
    [from, to] = [index, twin];
  }
  yield [before.slice(from).join(''), after.slice(to).join('')];
}

/** Prints a unified diff, in colour where the output takes it. */
export function printDiff(name: string, oldText: string, newText: string): void {
  const lines = [colours.bold(`--- ${name}`), colours.bold(`+++ ${name}`)];
  let [oldLines, newLines] = [0, 0];
  for (const [before, after] of stretchesOf(oldText, newText)) {
    for (const hunk of structuredPatch(name, name, before, after, '', '', { context: 3 }).hunks) {
      lines.push(
        colours.cyan(
          `@@ -${oldLines + hunk.oldStart},${hunk.oldLines} +${newLines + hunk.newStart},${hunk.newLines} @@`,
        ),
      );
      for (const line of hunk.lines) lines.push((PAINTS[line[0]] ?? String)(line));
    }
    oldLines += before.split('\n').length - 1;
    newLines += after.split('\n').length - 1;
  }
  console.log(lines.join('\n'));
}

/** For each line of the old text, its line in the new one, or that of the change which took it. */
export function lineMapOf(oldText: string, newText: string): number[] {
  const lines = [0];
  let line = 1;
  for (const [before, after] of stretchesOf(oldText, newText))
    for (const { added, removed, count } of diffLines(before, after))
      if (added) line += count;
      else for (let index = 0; index < count; index++) lines.push(removed ? line : line++);
  return lines;
}
