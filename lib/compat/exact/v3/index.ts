import { ALIASES, withAliases } from '../../aliases.js';
import type { Quirks } from '../../quirks.js';
import { collections, flows, queues, wrappers } from './parts.js';

/** Makes the library for an earlier release of this major. */
export const forRelease = (quirks: Quirks) =>
  withAliases(
    { ...collections(quirks), ...flows(quirks), ...queues(quirks), ...wrappers(quirks) },
    ALIASES[3],
  );

export default forRelease({});
