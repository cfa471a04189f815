import type { Quirks } from '../quirks.js';
import { withPromises } from '../v2/policy.js';
import { makeAsync1 } from './library.js';

/** Makes the library for an earlier release of this major. */
export const forRelease = (quirks: Quirks): object => makeAsync1({ ...withPromises, quirks });

export default makeAsync1(withPromises);
