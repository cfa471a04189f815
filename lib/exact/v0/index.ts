import { declaring } from '../../core/lengths.js';
import { makeAsync0 } from '../../v0/library.js';
import { LATEST, RELEASES, type Release } from '../../v0/releases.js';
import { exact } from '../flavour.js';

const make = (release: Release): ReturnType<typeof makeAsync0> =>
  declaring(makeAsync0(exact, release), 0, /^(map|filter|reject|detect|concat|applyEach)(Series)?$/);

/** Makes the library for one of the other `RELEASES`. */
export const forRelease = (name: string): object => make(RELEASES[name]);

export default make(LATEST);
