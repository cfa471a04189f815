import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { Problem } from './problem.js';

const BOM = '\uFEFF';

/** A user's file as text, which goes back to bytes as it came: with its BOM, and in UTF-8 or else Latin-1. */
export class TextFile {
  readonly text: string;
  readonly lineEnd: '\n' | '\r\n';
  private readonly encoding: 'utf8' | 'latin1';
  private readonly bom: string;

  constructor(
    readonly path: string,
    readonly bytes: Buffer = readFileSync(path),
  ) {
    if (/^(fffe|feff)/.test(bytes.toString('hex', 0, 2)) || bytes.includes(0))
      throw new Problem(`${path} is UTF-16 or no text at all; save it as UTF-8`);
    this.encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
    const whole = bytes.toString(this.encoding);
    this.bom = whole.startsWith(BOM) ? BOM : '';
    this.text = whole.slice(this.bom.length);
    this.lineEnd = /^[^\n]*\r\n/.test(this.text) ? '\r\n' : '\n';
  }

  /** The indentation of the first line that has one. */
  get indent(): string {
    return /^[ \t]+(?=\S)/m.exec(this.text)?.[0] ?? '';
  }

  encode(text: string): Buffer {
    return Buffer.from(this.bom + text, this.encoding);
  }

  /** For text that a library has written anew: gives it this file's line ends, and its ending. */
  encodeRewritten(text: string): Buffer {
    const ending = this.text ? this.text.slice(this.text.trimEnd().length) : '\n';
    return this.encode(text.trimEnd().replace(/\r?\n/g, this.lineEnd) + ending);
  }
}
