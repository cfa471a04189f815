import type { Quirks } from '../../quirks.js';
import { makeAsync2 } from '../../v2/library.js';
import { exact } from '../flavour.js';

/** Makes the library for an earlier release of this major. */
export const forRelease = (quirks: Quirks): object => makeAsync2({ ...exact, quirks });

export default makeAsync2(exact);
