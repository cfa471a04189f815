import type { Quirks } from '../../quirks.js';
import { declaring } from '../../lengths.js';
import { makeAsync1 } from '../../v1/library.js';
import { exact } from '../flavour.js';

/** Makes the library for an earlier release of this major. */
export const forRelease = (quirks: Quirks): object => makeAsync1({ ...exact, quirks });

export default declaring(makeAsync1(exact), 0, /^(apply|log|dir|applyEach)/);
