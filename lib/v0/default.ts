import { withPromises } from '../v2/policy.js';
import { makeAsync0 } from './library.js';
import { LATEST, RELEASES } from './releases.js';

/** Makes the library for one of the other `RELEASES`. */
export const forRelease = (name: string): object => makeAsync0(withPromises, RELEASES[name]);

export default makeAsync0(withPromises, LATEST);
