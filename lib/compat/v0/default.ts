import type { Quirks } from '../quirks.js';
import { withPromises } from '../v2/policy.js';
import { makeAsync0 } from './library.js';

/** Makes the library for an earlier release of this major. */
export const forRelease = (quirks: Quirks): object => makeAsync0({ ...withPromises, quirks });

export default makeAsync0(withPromises);
