/** New text for a stretch of a file. */
export interface Edit {
  start: number;
  end: number;
  text: string;
}

/** A stretch of a file as it was and as it is. A held piece takes no edit. */
export interface Piece {
  before: string;
  after: string;
  isHeld?: boolean;
}

export const textOf = (pieces: Piece[]): string => pieces.map(({ after }) => after).join('');
export const isChanged = ({ before, after }: Piece): boolean => before !== after;

/** Cuts the unchanged pieces at the given positions, which are in order. */
function cutAt(pieces: Piece[], positions: number[]): Piece[] {
  const cut: Piece[] = [];
  let [start, next] = [0, 0];
  for (const piece of pieces) {
    let done = 0;
    for (; positions[next] < start + piece.after.length; next++) {
      if (isChanged(piece) || piece.isHeld || positions[next] <= start + done) continue;
      const text = piece.after.slice(done, (done = positions[next] - start));
      cut.push({ before: text, after: text });
    }
    cut.push(done ? { before: piece.after.slice(done), after: piece.after.slice(done) } : piece);
    start += piece.after.length;
  }
  return cut;
}

/** Applies edits that are in order and do not overlap. Each ends up inside one piece, together with any that it touches. */
export function edited(pieces: Piece[], edits: Edit[]): Piece[] {
  const cut = cutAt(
    pieces,
    edits.flatMap(({ start, end }) => [start, end]),
  );
  const result: Piece[] = [];
  let [start, next] = [0, 0];
  for (let at = 0; at < cut.length; at++) {
    let { before, after } = cut[at];
    const inside: Edit[] = [];
    while (edits[next]?.start < start + after.length) {
      const edit = edits[next++];
      inside.push(edit);
      while (start + after.length < edit.end)
        [before, after] = [before + cut[++at].before, after + cut[at].after];
    }
    const { length } = after;
    for (const edit of inside.reverse())
      after = after.slice(0, edit.start - start) + edit.text + after.slice(edit.end - start);
    result.push(inside.length ? { before, after } : cut[at]);
    start += length;
  }
  return result;
}

/** Where the held pieces are in the present text. */
export function heldRanges(pieces: Piece[]): { start: number; end: number }[] {
  let end = 0;
  return pieces.flatMap(({ after, isHeld }) => {
    end += after.length;
    return isHeld ? [{ start: end - after.length, end }] : [];
  });
}

/** For each line of the present text, counted from 1, the line that it was. Inside a change, that is where its text stood. */
export function originalLines(pieces: Piece[]): number[] {
  const lines = [0, 1];
  let first = 1;
  for (const piece of pieces) {
    const old = piece.before.split('\n').map((text) => text.trim());
    piece.after
      .split('\n')
      .slice(1)
      .forEach((text, index, all) => {
        const isSame = !isChanged(piece) || index === all.length - 1;
        lines.push(
          first + (isSame ? old.length - all.length + index : Math.max(old.indexOf(text.trim()), 0)),
        );
      });
    first += old.length - 1;
  }
  return lines;
}
