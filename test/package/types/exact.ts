type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `is<Expected>()(value)` compiles only if `value` has exactly that type. `any` is not exact. */
export declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;

export type Callback<Result> = (error: Error | null, result?: Result) => void;
export declare function sizeOf(name: string, callback: Callback<number>): void;
export declare function textOf(n: number): Promise<string>;
