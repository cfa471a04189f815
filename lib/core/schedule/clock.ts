/** The marks that fake timers leave on `Date`: Sinon, Jest and Vitest their clock, and `node:test` a flag. */
type FakeDate = { clock?: { performance?: { now(): number } }; isMock?: boolean };

/** Milliseconds from some fixed moment. Setting the system clock does not move it, and fake timers do. */
export function now(): number {
  const { clock, isMock } = Date as FakeDate;
  if (clock || isMock) return (clock?.performance ?? Date).now();
  if (typeof performance === 'object') return performance.now();
  // Node 14 has no global `performance`.
  return typeof process === 'object' && process.uptime ? process.uptime() * 1000 : Date.now();
}
