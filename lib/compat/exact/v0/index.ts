import { declaring } from '../../lengths.js';
import type { Quirks } from '../../quirks.js';
import { makeAsync0 } from '../../v0/library.js';
import { exact } from '../flavour.js';

/** Makes the library for an earlier release of this major. */
export const forRelease = (quirks: Quirks): ReturnType<typeof makeAsync0> =>
  declaring(makeAsync0({ ...exact, quirks }), 0, /^(map|filter|reject|detect|concat|applyEach)(Series)?$/);

export default forRelease({});
