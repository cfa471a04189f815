/** One package's need of async, as the lockfile has it. */
export interface Use {
  /** Where the lockfile has the dependent. */
  key: string;
  name: string;
  /** Left out for the project itself and its workspaces. */
  dependentVersion?: string | undefined;
  /** Where the dependent's files are, if it is installed. */
  folder: string | undefined;
  range: string;
  /** The locked version of async. */
  version: string;
  /** What that async depends on, which its stand-in keeps so that nothing else leaves the tree. */
  dependencies: Record<string, string>;
  isSwapped: boolean;
  isBundled?: boolean | undefined;
  /** Why it is left alone, if it is. */
  leftBecause?: string | undefined;
}

export const titleOf = ({ name, dependentVersion }: Use): string =>
  dependentVersion ? `${name}@${dependentVersion}` : name;

export const needsSwap = (use: Use): boolean => !use.isSwapped && !use.leftBecause;
