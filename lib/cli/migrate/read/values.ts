// The objects and functions of a program, and the places that may hold them. Values only ever get added.
import type * as t from '@babel/types';
import { cached } from '../../maps.js';

/** The ways in which a value gets out of sight. */
export enum Escape {
  /** Code outside the project has an object of which it is a member. */
  Member = 1,
  /** It is itself handed to code outside the project. */
  Handed = 2,
  /** It is a member of an object that is indexed by a computed key. */
  Indexed = 4,
  /** Other packages load it. */
  Published = 8,
  /** It is handed to async, in a way that shows no call of it. */
  Step = 16,
  /** It comes from a module that the project loads by a computed name. */
  Loaded = 32,
}

/** A place with more values than this says nothing of use, and would cost time. */
const MOST_VALUES = 100;

const pending: (() => void)[] = [];

/** Carries every value to every place that it can reach. */
export function settle(): void {
  for (let step = pending.pop(); step; step = pending.pop()) step();
}

type Listener = (value: Value) => void;

/** Stand for what is empty, for a large project has millions of cells. Neither is ever added to. */
const NO_VALUES = new Set<Value>();
const NO_LISTENERS: Listener[] = [];

/** A variable, a member or an expression. */
export class Cell {
  private held = NO_VALUES;
  private listeners = NO_LISTENERS;

  get values(): ReadonlySet<Value> {
    return this.held;
  }

  add(value: Value): this {
    if (this.held.has(value)) return this;
    if (this.held.size >= MOST_VALUES && value !== UNKNOWN) {
      value.expose(Escape.Handed, undefined);
      return this.add(UNKNOWN);
    }
    // Most cells hold one value, and share that value's set.
    if (this.held.size > 1) this.held.add(value);
    else this.held = this.held.size ? new Set([...this.held, value]) : value.alone;
    for (const listener of this.listeners) pending.push(() => listener(value));
    return this;
  }

  each(listener: Listener): void {
    if (this.listeners.length) this.listeners.push(listener);
    else this.listeners = [listener];
    for (const value of this.held) pending.push(() => listener(value));
  }

  into(other: Cell): void {
    this.each((value) => other.add(value));
  }

  expose(exposure: Escape, place: t.Node | undefined): void {
    this.each((value) => value.expose(exposure, place));
  }
}

export interface Origin {
  module: string;
  member?: string | undefined;
  /** Whether the module was not found, and so may be a part of the project. */
  isUnresolved: boolean;
}

/** Holds what is written to an object under computed keys. */
export const COMPUTED = '[computed]';

export class Value {
  readonly members = new Map<string, Cell>();
  readonly alone = new Set<Value>([this]);
  exposure = 0;
  /** The first place at which it got out of sight, for each kind of escape. */
  exposedAt: Map<Escape, t.Node | undefined> | undefined;
  /** Whether a test puts a mock in its place. */
  isMocked = false;
  /** Whether nothing is known of its members. */
  isOpaque = false;
  /** For a value from a module outside the project: that module, and the member that was read last. */
  origin?: Origin;
  /** For a member that was read by a computed key: the object that has it. */
  pickedFrom?: Value;
  private picked: Value | undefined;
  /** Whether it is a member of some object. */
  isMember = false;
  /** Whether members are written to it under computed keys. */
  isPatched = false;
  private readonly memberListeners: ((cell: Cell, name: string) => void)[] = [];

  /** The literal that made it, if it is a plain object. */
  literal?: t.ObjectExpression;

  constructor(readonly fn?: { node: t.Function; parameters: Cell[]; self: Cell; returned: Cell }) {}

  member(name: string): Cell {
    return cached(this.members, name, () => {
      const cell = new Cell();
      // An instance and its prototype are one value here.
      if (this.fn && name === 'prototype') cell.add(new Value());
      cell.each((value) => {
        value.isMember = true;
        value.fn?.self.add(this);
      });
      for (const listener of this.memberListeners) pending.push(() => listener(cell, name));
      return cell;
    });
  }

  eachMember(listener: (cell: Cell, name: string) => void): void {
    this.memberListeners.push(listener);
    for (const [name, cell] of this.members) pending.push(() => listener(cell, name));
  }

  /** Stands for any one of its members. */
  anyMember(): Value {
    return (this.picked ??= Object.assign(opaque(), { pickedFrom: this }));
  }

  expose(exposure: Escape, place: t.Node | undefined): void {
    if (this.exposure & exposure || (this.isOpaque && !this.pickedFrom && !this.origin?.isUnresolved)) return;
    this.exposure |= exposure;
    (this.exposedAt ??= new Map()).set(exposure, place);
    if (this.isOpaque) return this.pickedFrom?.eachMember((cell) => cell.expose(exposure, place));
    const inherited = exposure & (Escape.Published | Escape.Loaded) ? exposure : Escape.Member;
    this.eachMember((cell) => cell.expose(inherited, place));
    this.fn?.returned.expose(inherited, place);
    if (exposure & (Escape.Member | Escape.Loaded)) return;
    for (const parameter of this.fn?.parameters ?? []) parameter.add(UNKNOWN);
  }

  /** Makes the members of each stand for those of the other, as inheritance and overriding do. */
  share(other: Value, place: t.Node): void {
    if (this === other) return;
    if (other.isOpaque || this.isOpaque)
      return [this, other].forEach((one) => one.expose(Escape.Member, place));
    this.eachMember((cell, name) => cell.into(other.member(name)));
    other.eachMember((cell, name) => cell.into(this.member(name)));
  }
}

export const opaque = (): Value => Object.assign(new Value(), { isOpaque: true });

/** Anything at all. */
export const UNKNOWN = opaque();
export const PROMISE = opaque();
export const PROXY = opaque();
/** A string, a number or `true`. */
export const PRIMITIVE = opaque();

export const unknown = (): Cell => new Cell().add(UNKNOWN);
