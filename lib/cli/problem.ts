/** Something that the user can put right. It is printed without a stack. */
export class Problem extends Error {}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
