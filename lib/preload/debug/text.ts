import { writeSync } from 'node:fs';
import { inspect } from 'node:util';

const LONGEST = 60;

/** Makes text safe for a terminal: no control characters, and none that turn the direction of writing. */
export function escaped(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function shortened(text: string): string {
  return escaped(text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text);
}

/** Shows a user's value in a few words, without running any of its code. */
export function shown(value: unknown): string {
  const options = {
    depth: 1,
    breakLength: Infinity,
    maxArrayLength: 5,
    maxStringLength: LONGEST,
    customInspect: false,
  };
  return shortened(inspect(value, options));
}

/** Writes at once, for at exit nothing later is written. */
export function print(lines: string[]): void {
  let rest = Buffer.from(lines.map((line) => `${line}\n`).join(''));
  while (rest.length) {
    try {
      rest = rest.subarray(writeSync(2, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
    }
  }
}
