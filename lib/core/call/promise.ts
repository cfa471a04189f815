import { newPromise } from '../platform/built-ins.js';
import type { Done, Start } from '../types.js';
import { oneOrMany } from './outcome.js';
import { noteRejection } from './unwinding.js';

/** Runs a call to a promise, which rejects with its error or with what one of its tasks throws. */
export function toPromise<Result = never>(start: Start): Promise<Result> {
  return newPromise((resolve, reject) => {
    let settled = false;
    const done: Done = (error, ...results) => {
      settled = true;
      if (error) reject(error);
      else resolve(oneOrMany(results) as Result);
    };
    done.onThrow = (thrown) => {
      if (settled) throw thrown;
      settled = true;
      reject(thrown);
    };
    try {
      start(done);
    } catch (thrown) {
      noteRejection(thrown);
      throw thrown;
    }
  });
}
