import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { Problem } from './problem.js';
import type { TextFile } from './text-file.js';

export type Json = Record<string, unknown>;

/** Reads an object. Only Bun's lockfile may have trailing commas. */
export function readJson<Shape = Json>({ path, text }: TextFile, allowTrailingComma = false): Shape {
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma, disallowComments: !allowTrailingComma });
  if (errors.length) {
    const line = text.slice(0, errors[0].offset).split('\n').length;
    throw new Problem(`${path} is broken: ${printParseErrorCode(errors[0].error)} on line ${line}`);
  }
  if (typeof value !== 'object' || !value || Array.isArray(value))
    throw new Problem(`${path} is broken: it holds no object`);
  // JSON.parse keeps `__proto__` as a key.
  return (allowTrailingComma ? value : JSON.parse(text)) as Shape;
}
