/** The name of the entry that is closest to a version of async: `v3`, `v2`, `v1`, `v0`, or such as `v0.2`. */
export function entryFor(version: string): string {
  const [major = 3, minor = 0] = (version.match(/\d+/g) ?? []).map(Number);
  // The packages that have one of our majors at their root are numbered from minor 100.
  if (major > 1 || minor >= 100) return `v${Math.min(major, 3)}`;
  if (major === 1) return minor ? 'v1' : 'v1.0';
  if (minor >= 6) return 'v0';
  return `v0.${Math.min(Math.max(minor, 1), 3)}`;
}
