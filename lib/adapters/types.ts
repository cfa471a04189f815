import type {
  AnyFunction,
  ArgumentsOf,
  BothStyles,
  CallingBack,
  ResultsOf,
  TakingCallback,
  Wrapper,
} from '../core/public-types.js';
import type { CONVERSIONS, EMITTER_METHODS } from './protocols.js';

export interface NodeifyOptions {
  /** The function resolves to an array, whose items the callback receives as its results. */
  multiArgs?: boolean;
  /** When the function resolves to `undefined`, the callback receives only `null`, as from `callback(null)`. */
  optionalResult?: boolean;
  /** How many leading arguments are data, even if one is a function. The callback comes after them. */
  arity?: number;
  /** The position of the callback, counted from 0. A function in any other place is no callback. */
  callbackAt?: number;
  /** Drops the error of a call that has no callback and is not awaited, as `callback = callback || noop` does. */
  optionalCallback?: boolean;
}

export type CallOptions = Pick<NodeifyOptions, 'arity' | 'callbackAt' | 'optionalCallback'>;

export interface CbToPromiseOptions<Many extends boolean = boolean, First extends boolean = boolean> {
  /** Resolves to an array of all of the callback's results, in place of the first. */
  multiArgs?: Many;
  /** False says that the callback receives no error, only results. */
  errorFirst?: First;
}

export interface AwaitifyOptions<Many extends boolean = boolean, First extends boolean = boolean>
  extends CbToPromiseOptions<Many, First>, CallOptions {}

export interface MethodOptions<Included = string | RegExp, Excluded = string | RegExp> {
  /** Adapts only the methods with these names, even ones that would be left alone. */
  include?: readonly Included[];
  /** Leaves the methods with these names alone. */
  exclude?: readonly Excluded[];
}

/** The last six overloads of a function, each as `[arguments, returned]`. With fewer, the first is repeated. */
type Overloads<Fn> = WithoutGaps<LastOverloads<Fn>>;

/** TypeScript before 5.3 repeats none. It leaves gaps in front, or does not match, and then fewer are tried. */
type LastOverloads<Fn> = Fn extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
  (...args: infer A5): infer R5;
  (...args: infer A6): infer R6;
}
  ? [[A1, R1], [A2, R2], [A3, R3], [A4, R4], [A5, R5], [A6, R6]]
  : Fn extends {
        (...args: infer A1): infer R1;
        (...args: infer A2): infer R2;
        (...args: infer A3): infer R3;
        (...args: infer A4): infer R4;
        (...args: infer A5): infer R5;
      }
    ? [[A1, R1], [A2, R2], [A3, R3], [A4, R4], [A5, R5]]
    : Fn extends {
          (...args: infer A1): infer R1;
          (...args: infer A2): infer R2;
          (...args: infer A3): infer R3;
          (...args: infer A4): infer R4;
        }
      ? [[A1, R1], [A2, R2], [A3, R3], [A4, R4]]
      : Fn extends {
            (...args: infer A1): infer R1;
            (...args: infer A2): infer R2;
            (...args: infer A3): infer R3;
          }
        ? [[A1, R1], [A2, R2], [A3, R3]]
        : Fn extends { (...args: infer A1): infer R1; (...args: infer A2): infer R2 }
          ? [[A1, R1], [A2, R2]]
          : Fn extends { (...args: infer A1): infer R1 }
            ? [[A1, R1]]
            : never;
type WithoutGaps<List> = List extends [infer First, infer Second, ...infer Rest]
  ? [unknown[], unknown] extends First
    ? WithoutGaps<[Second, ...Rest]>
    : List
  : List;

type Shape = 'one' | 'several' | 'none';
type Same<A, B> = [A, B] extends [B, A] ? true : false;

type ResultsAs<Value, Given extends Shape> = Given extends 'none'
  ? []
  : Given extends 'several'
    ? Value extends readonly unknown[]
      ? [...Value]
      : [Value]
    : [Value];

type EndsInFunction<Args> = Args extends [...unknown[], infer Last]
  ? 0 extends 1 & Last
    ? false
    : [Last] extends [AnyFunction]
      ? true
      : false
  : false;

type Form<Signature, Given extends Shape> = Signature extends [infer Args extends unknown[], infer Returned]
  ? Given extends 'several'
    ? ((...args: Args) => Promise<Awaited<Returned>>) & CallingBack<Args, ResultsAs<Awaited<Returned>, Given>>
    : BothStyles<Args, ResultsAs<Awaited<Returned>, Given>>
  : unknown;

/** The last form says what the function takes and gives as an iteratee, so the others go without that mark. */
type Unmarked<Signature, Given extends Shape> = Signature extends [
  infer Args extends unknown[],
  infer Returned,
]
  ? ((...args: Args) => Promise<Given extends 'none' ? void : Awaited<Returned>>) &
      TakingCallback<Args, ResultsAs<Awaited<Returned>, Given>>
  : unknown;

type Forms<List, Given extends Shape> = List extends [infer Only]
  ? Form<Only, Given>
  : List extends [infer First, infer Second, ...infer Rest]
    ? (Same<First, Second> extends true ? unknown : Unmarked<First, Given>) & Forms<[Second, ...Rest], Given>
    : never;

/** The function's own signatures serve for `await`, and so a generic one stays generic. Its properties stay too. */
type Kept<Fn, Given extends Shape> = Fn extends (...args: never[]) => Promise<unknown>
  ? Given extends 'none'
    ? Properties<Fn>
    : Fn
  : Properties<Fn>;
type Properties<Fn> = [Exclude<keyof Fn, '~types'>] extends [never] ? unknown : Omit<Fn, '~types'>;

/** Programs may give the third type argument, which has no effect. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars
export type Nodeified<Fn, Given extends Shape = 'one', _HasArity = false> = Kept<Fn, Given> &
  Forms<Overloads<Fn>, Given>;

export type Exactly<Options, Allowed> = Options & Record<Exclude<keyof Options, keyof Allowed>, never>;

type Constructor = abstract new (...args: never[]) => unknown;
type IsEmitter<Source> = Source extends { addEventListener: unknown } | { on: unknown; emit: unknown }
  ? true
  : Source extends { on: (...args: infer Args) => unknown }
    ? Args extends [unknown, AnyFunction, ...unknown[]]
      ? true
      : false
    : false;

type KeptByDefault<Source> =
  | symbol
  | (typeof CONVERSIONS)[number]
  | (IsEmitter<Source> extends true ? (typeof EMITTER_METHODS)[number] : never);

/** Whether the member is adapted. A pattern among the names is beyond the types. */
type IsAdapted<Source, Key extends keyof Source, Included, Excluded, Kept = never> = Key extends (
  string extends Excluded ? never : Excluded
)
  ? false
  : Source[Key] extends Constructor
    ? false
    : [Included] extends [never]
      ? Source[Key] extends (...args: never[]) => Promise<unknown>
        ? Key extends symbol | Kept
          ? false
          : true
        : Source[Key] extends (...args: never[]) => Iterator<unknown> | AsyncIterator<unknown>
          ? 0 extends 1 & ReturnType<Source[Key]>
            ? Key extends KeptByDefault<Source> | Kept
              ? false
              : true
            : false
          : Key extends KeptByDefault<Source> | Kept
            ? false
            : true
      : RegExp extends Included
        ? true
        : Key extends Included
          ? true
          : false;

/** A method that still ends in a callback keeps it. */
type NodeifiedMethod<Fn> = Fn extends (...args: infer Args) => infer Returned
  ? [Args, Returned] extends [[...unknown[], AnyFunction], void]
    ? Wrapper<Fn>
    : Nodeified<Fn>
  : Fn;

/** The methods of an instance keep their own signatures. Those that return a promise also take a callback. */
export type NodeifiedInstance<Instance, Included = never, Excluded = never> = Instance & {
  [
    Key in keyof Instance as Instance[Key] extends (...args: never[]) => PromiseLike<unknown>
      ? IsAdapted<Instance, Key, Included, Excluded> extends true
        ? Key
        : never
      : never
  ]: Forms<Overloads<Instance[Key]>, 'one'>;
};

export type NodeifiedAll<Source, Included = never, Excluded = never> = {
  [Key in keyof Source]: IsAdapted<Source, Key, Included, Excluded> extends true
    ? NodeifiedMethod<Source[Key]>
    : Source[Key];
} & (Source extends new (...args: infer Args) => infer Instance
  ? new (...args: Args) => NodeifiedInstance<Instance, Included, Excluded>
  : Source extends AnyFunction
    ? NodeifiedMethod<Source>
    : unknown);

type CallbackArguments<Fn> = Fn extends (...args: infer Args) => unknown
  ? Required<Args> extends [...unknown[], (...results: infer Results) => unknown]
    ? Required<Results>
    : [unknown]
  : [unknown];

type Resolved<Results, Many> = Many extends true
  ? Results
  : Results extends []
    ? void
    : Results[0 & keyof Results];

/** Node's types describe a custom promisify function as `__promisify__`. */
export type Promisified<Fn, Many extends boolean = false, First extends boolean = true> = Fn extends {
  __promisify__: infer Custom;
}
  ? Custom
  : (
      ...args: ArgumentsOf<Fn>
    ) => Promise<Resolved<First extends false ? CallbackArguments<Fn> : ResultsOf<Fn>, Many>>;

export type Awaitified<Fn, Many extends boolean = false, First extends boolean = true> = Promisified<
  Fn,
  Many,
  First
> &
  Fn;

/** Such a name is left alone, unless the function ends in a callback. */
type ReturnsAtOnce<Source> = {
  [Key in keyof Source]: Key extends `${string}${'Sync' | 'Stream'}`
    ? Source[Key] extends (...args: infer Args) => unknown
      ? EndsInFunction<Args> extends true
        ? never
        : Key
      : Key
    : never;
}[keyof Source];

export type PromisifiedAll<
  Source,
  Many extends boolean = false,
  Included = never,
  Excluded = never,
  First extends boolean = true,
> = {
  [Key in keyof Source]: Source[Key] extends AnyFunction
    ? IsAdapted<Source, Key, Included, Excluded, ReturnsAtOnce<Source>> extends true
      ? Promisified<Source[Key], Many, First>
      : Source[Key]
    : Source[Key];
} & (Source extends AnyFunction ? Promisified<Source, Many, First> : unknown);
