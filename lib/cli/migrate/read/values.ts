// The objects and functions of a program, and the places that may hold them. Values only ever get added.
import type * as t from '@babel/types';

/** The ways in which a value gets out of sight. */
export enum Exposure {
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
  /** It is a member of an object of which a call with a callback picks one by a computed key. */
  Dispatched = 32,
  /** It comes from a module that the project loads by a computed name. */
  Loaded = 64,
}

/** A place with more values than this says nothing of use, and would cost time. */
const MOST_VALUES = 100;

const pending: (() => void)[] = [];

/** Carries every value to every place that it can reach. */
export function settle(): void {
  while (pending.length) pending.pop()!();
}

type Listener = (value: Value) => void;

/** A variable, a member or an expression. */
export class Cell {
  readonly values = new Set<Value>();
  private readonly listeners: Listener[] = [];

  add(value: Value): this {
    if (this.values.has(value)) return this;
    if (this.values.size >= MOST_VALUES && value !== UNKNOWN) {
      value.expose(Exposure.Handed);
      return this.add(UNKNOWN);
    }
    this.values.add(value);
    for (const listener of this.listeners) pending.push(() => listener(value));
    return this;
  }

  each(listener: Listener): void {
    this.listeners.push(listener);
    for (const value of this.values) pending.push(() => listener(value));
  }

  into(other: Cell): void {
    this.each((value) => other.add(value));
  }

  expose(exposure: Exposure): void {
    this.each((value) => value.expose(exposure));
  }
}

export class Value {
  readonly members = new Map<string, Cell>();
  exposure = 0;
  /** Whether it is a member of some object. */
  isMember = false;
  /** Whether members are written to it under computed keys. */
  isPatched = false;
  private readonly memberListeners: ((cell: Cell, name: string) => void)[] = [];

  /** The literal that made it, if it is a plain object. */
  literal?: t.ObjectExpression;

  constructor(readonly fn?: { node: t.Function; parameters: Cell[]; self: Cell; returned: Cell }) {}

  member(name: string): Cell {
    if (!this.members.has(name)) {
      const cell = new Cell();
      this.members.set(name, cell);
      // An instance and its prototype are one value here.
      if (this.fn && name === 'prototype') cell.add(new Value());
      cell.each((value) => {
        value.isMember = true;
        value.fn?.self.add(this);
      });
      for (const listener of this.memberListeners) pending.push(() => listener(cell, name));
    }
    return this.members.get(name)!;
  }

  eachMember(listener: (cell: Cell, name: string) => void): void {
    this.memberListeners.push(listener);
    for (const [name, cell] of this.members) pending.push(() => listener(cell, name));
  }

  expose(exposure: Exposure): void {
    if (this.exposure & exposure || isOpaque(this)) return;
    this.exposure |= exposure;
    const inherited = exposure & (Exposure.Published | Exposure.Loaded) ? exposure : Exposure.Member;
    this.eachMember((cell) => cell.expose(inherited));
    this.fn?.returned.expose(inherited);
    if (exposure & (Exposure.Member | Exposure.Loaded)) return;
    for (const parameter of this.fn?.parameters ?? []) parameter.add(UNKNOWN);
  }

  /** Makes the members of each stand for those of the other, as inheritance and overriding do. */
  share(other: Value): void {
    if (this === other) return;
    if (isOpaque(other) || isOpaque(this)) return [this, other].forEach((one) => one.expose(Exposure.Member));
    this.eachMember((cell, name) => cell.into(other.member(name)));
    other.eachMember((cell, name) => cell.into(this.member(name)));
  }
}

/** Anything at all. */
export const UNKNOWN = new Value();
export const PROMISE = new Value();
export const PROXY = new Value();
/** A string, a number or `true`. */
export const PRIMITIVE = new Value();

/** Whether nothing is known of its members. */
export const isOpaque = (value: Value): boolean =>
  value === UNKNOWN || value === PROMISE || value === PROXY || value === PRIMITIVE;
