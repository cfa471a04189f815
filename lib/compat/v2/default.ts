import type { Quirks } from '../quirks.js';
import { withPromises } from './policy.js';
import { makeAsync2 } from './library.js';

/** Makes the library for an earlier release of this major. */
export const forRelease = (quirks: Quirks): object => makeAsync2({ ...withPromises, quirks });

export default makeAsync2(withPromises);
