// Follows objects and functions through a project, whatever the order of its statements, to find who calls whom.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { append, cached } from '../../maps.js';
import { ComputedLoads } from './computed-loads.js';
import type { Flow, Step } from './flows.js';
import { isFromOutside, required, type Library } from './library.js';
import { packageNameOf, type Condition, type Modules } from './modules.js';
import { knownPackage } from './packages.js';
import type { Source } from './source.js';
import { stringsOf } from './strings.js';
import { mockedBy, rewiredIn, stubbedIn } from './stubs.js';
import {
  around,
  bare,
  bindingOf,
  childrenOf,
  declaredBy,
  functionAround,
  hasOwnThis,
  isGlobal,
  lastName,
  lastTwoNames,
  parentOf,
  type Maybe,
} from './syntax.js';
import {
  Cell,
  COMPUTED,
  Escape,
  opaque,
  PRIMITIVE,
  PROMISE,
  PROXY,
  settle,
  UNKNOWN,
  unknown,
  Value,
  type Origin,
} from './values.js';
import {
  adaptationOf,
  isOnlyCalled,
  unboxed,
  wrappingAt,
  type Adaptation,
  type Wrapping,
} from './wrappers.js';

/** A call, or a step that names a function for async to call. */
export interface Invocation {
  node: t.Node;
  callee: t.Node;
  args: t.Node[];
  step: Step | undefined;
  targets: Cell;
  /** Whether more arguments may follow `args`, as after a spread or under `apply`. */
  isSpread: boolean;
  adaptation: Adaptation | undefined;
}

type Manner = Partial<Pick<Invocation, 'step' | 'isSpread' | 'adaptation'>>;

/** The functions that copy the members of their other arguments to the first. */
const COPIES_MEMBERS = /^(_?extend|assign(In)?|defaults|mixin|merge)$/;
/** These look at their arguments, and neither call nor keep them. */
const ONLY_READS =
  /^(console\.\w+|JSON\.stringify|Object\.(keys|getOwnPropertyNames|hasOwn)|Array\.isArray|hasOwnProperty\.call|assert\.\w*[eE]qual)$/;

type FunctionValue = Value & { fn: NonNullable<Value['fn']> };

const isTruthyPrimitive = (node: t.Node): boolean =>
  t.isTemplateLiteral(node) ||
  t.isBinaryExpression(node, { operator: '+' }) ||
  (t.isLiteral(node) && 'value' in node && !!node.value);

const cellAt = <Key>(cells: Map<Key, Cell>, key: Key): Cell => cached(cells, key, () => new Cell());

export class PointsTo {
  readonly invocations = new Map<t.Node, Invocation>();
  readonly callers = new Map<t.Function, Invocation[]>();
  readonly functions = new Map<t.Function, FunctionValue>();
  /** The names of members that are stubbed, or written to objects out of sight. */
  readonly replaced = new Set<string>();
  /** The calls of members of objects out of sight, by name. */
  readonly strayCalls = new Map<string, Invocation[]>();
  /** The calls with a computed key that may reach each function. */
  readonly dispatches = new Map<t.Function, Invocation[]>();
  /** The functions that are inside one of our adapters. */
  readonly wrappers = new Map<t.Function, Wrapping>();
  /** The names of the variables that tests reach through `rewire`. */
  readonly rewired = new Set<string>();
  /** The modules that tests mock, as they are requested. */
  readonly mocked = new Set<string>();
  /** The project files that each file loads. */
  readonly loads = new Map<string, string[]>();
  /** The values that come from modules outside the project, or from modules that were not found. */
  readonly foreign = new Map<string, Value>();
  private readonly cells = new Map<t.Node, Cell>();
  private readonly variables = new Map<Binding, Cell>();
  private readonly moduleObjects = new Map<string, Cell>();
  /** What is assigned to members, by their last two names. */
  private readonly namesakes = new Map<string, Cell[]>();
  private readonly guessed = new Map<t.Node, Value[]>();
  readonly objects: Value[] = [];
  private readonly computedLoads: ComputedLoads;
  private source!: Source;
  private library!: Library;

  constructor(
    files: { source: Source; library: Library }[],
    private readonly modules: Modules,
    private readonly flows: Map<t.Node, Flow>,
    /** Packages to follow beside the known ones. */
    private readonly followed: string[] = [],
  ) {
    this.computedLoads = new ComputedLoads(modules, this.exportsOf);
    for (const { source, library } of files) {
      this.source = source;
      this.library = library;
      for (const name of stubbedIn(source)) this.replaced.add(name);
      for (const name of rewiredIn(source)) this.rewired.add(name);
      const replacesExports = source.program.body.some(
        (each) =>
          t.isTSExportAssignment(each) ||
          /^(\w+ \w+ = |exports = )*module\.exports =/.test(source.slice(each)),
      );
      if (!replacesExports || /(?<![.\w])exports\./.test(source.text))
        this.write(this.moduleOf(source.path), 'exports', new Cell().add(this.object()));
      this.of(source.program);
    }
    for (const path of modules.published()) this.exportsOf(path).expose(Escape.Published, undefined);
    this.computedLoads.exposeToBlindLoad(this.loads);
    settle();
    this.admitTheUnseen();
  }

  /** What an expression may be. If nothing is known, that is anything. */
  valuesOf(node: t.Node, withGuesses = true): Value[] {
    const values = [...(this.cells.get(node)?.values ?? [])];
    return [...(values.length ? values : [UNKNOWN]), ...((withGuesses && this.guessed.get(node)) || [])];
  }

  /** Where an expression comes from, if it can come from nothing but one package. */
  originOf(node: t.Node): Origin | undefined {
    const [{ origin }, ...others] = this.valuesOf(bare(node));
    const isSame = (other: Value): boolean =>
      other.origin?.module === origin?.module && other.origin?.member === origin?.member;
    return others.every(isSame) ? origin : undefined;
  }

  /** What nothing in the project fills is filled from outside, and a stray call may reach a member of its name. */
  private admitTheUnseen(): void {
    const fillEmpty = (cell: Cell): unknown =>
      cell.values.size > Number(cell.values.has(PRIMITIVE)) || cell.add(UNKNOWN);
    for (const { fn } of this.functions.values())
      if (!this.callers.has(fn.node)) fn.parameters.forEach(fillEmpty);
    for (const object of this.objects) if (object.exposure) object.members.forEach(fillEmpty);
    settle();
    for (const { targets } of this.invocations.values()) fillEmpty(targets);
    settle();
    for (const invocation of this.invocations.values()) {
      const name = !t.isIdentifier(invocation.callee) && lastName(invocation.callee);
      const isOpen = [...invocation.targets.values].some((value) => value.isOpaque && value !== PRIMITIVE);
      if (!name || !isOpen || isFromOutside(invocation.callee)) continue;
      append(this.strayCalls, name, invocation);
      this.guessTargets(invocation);
    }
  }

  /**
   * A loader may hand `api` around out of sight, but `api.rooms.add` is likely what was assigned to `rooms.add`.
   * No values flow through such a call, for a wrong guess would spread them over the project.
   */
  private guessTargets(invocation: Invocation): void {
    const { callee, targets } = invocation;
    const namesakes = (this.namesakes.get(lastTwoNames(callee)) ?? []).flatMap(({ values }) => [...values]);
    const guessed = namesakes.filter((value) => value.fn && !targets.values.has(value));
    for (const { fn } of guessed) if (fn) append(this.callers, fn.node, invocation);
    this.guessed.set(callee, guessed);
  }

  private object(fn?: Value['fn']): Value {
    const value = new Value(fn);
    this.objects.push(value);
    return value;
  }

  private moduleOf(path: string): Cell {
    return cached(this.moduleObjects, path, () => new Cell().add(this.object()));
  }

  private exportsOf = (path: string): Cell => this.read(this.moduleOf(path), 'exports');

  private load(request: string, condition: Condition = 'require'): Cell {
    const from = this.source.path;
    const path = this.modules.resolve(request, from, condition);
    if (path) append(this.loads, from, path);
    if (path) return this.exportsOf(path);
    const module = packageNameOf(request);
    const isWhole = request.endsWith(module);
    if ((isWhole && knownPackage(module)) || this.followed.includes(module))
      return new Cell().add(this.from({ module, isUnresolved: false }));
    if (this.modules.isForeign(request, from, condition)) return unknown();
    return unknown().add(this.from({ module: request, isUnresolved: true }));
  }

  private from({ module, isUnresolved }: Origin, member?: string): Value {
    const key = `${module}\0${member}`;
    return cached(this.foreign, key, () =>
      Object.assign(opaque(), { origin: { module, isUnresolved, member } }),
    );
  }

  private read(holder: Cell, name: string | undefined): Cell {
    const cell = new Cell();
    holder.each((value) => {
      if (value.origin) return void cell.add(this.from(value.origin, name));
      if (name !== undefined && !value.isOpaque) return value.member(name).into(cell);
      cell.add(UNKNOWN);
      if (value.isOpaque) return;
      cell.add(value.anyMember());
      value.eachMember((member) => member.expose(Escape.Indexed, undefined));
    });
    return cell;
  }

  private write(holder: Cell, name: string | undefined, cell: Cell, place?: t.Node): void {
    holder.each((value) => {
      if (!value.isOpaque) {
        value.isPatched ||= name === undefined;
        if (name === undefined) cell.expose(Escape.Indexed, place);
        return cell.into(value.member(name ?? COMPUTED));
      }
      cell.expose(name === undefined ? Escape.Handed : Escape.Member, place);
      if (name !== undefined) cell.each((written) => written.fn && this.replaced.add(name));
    });
  }

  private assign(target: Maybe, cell: Cell): void {
    const binding = bindingOf(target);
    if (binding) return cell.into(cellAt(this.variables, binding));
    if (t.isMemberExpression(target)) {
      if (target.computed) this.of(target.property);
      if (lastName(target) === '__proto__') return this.share(this.of(target.object), cell, target);
      if (lastName(target.object)) append(this.namesakes, lastTwoNames(target), cell);
      return this.write(this.of(target.object), lastName(target), cell, target);
    }
    if (t.isAssignmentPattern(target))
      return this.assign(target.left, this.either(cell, this.of(target.right)));
    if (t.isTSParameterProperty(target)) {
      this.write(this.selfAt(target), lastName(target.parameter), cell);
      return this.assign(target.parameter, cell);
    }
    if (t.isObjectPattern(target)) {
      for (const property of target.properties)
        this.assign(
          t.isRestElement(property) ? property.argument : property.value,
          this.read(cell, lastName(property)),
        );
      return;
    }
    if (isGlobal(target, /^exports$/)) return;
    cell.expose(Escape.Handed, target ?? undefined);
    if (t.isArrayPattern(target) || t.isRestElement(target))
      for (const part of childrenOf(target)) this.assign(part, unknown());
  }

  private either(...cells: Cell[]): Cell {
    const cell = new Cell();
    for (const one of cells) one.into(cell);
    return cell;
  }

  private share(first: Cell, second: Cell, place: t.Node): void {
    first.each((one) => second.each((other) => one.share(other, place)));
  }

  functionOf(node: t.Function): FunctionValue {
    return cached(this.functions, node, () => {
      const fn = {
        node,
        parameters: node.params.map(() => new Cell()),
        self: new Cell(),
        returned: new Cell(),
      };
      return Object.assign(this.object(fn), { fn });
    });
  }

  private selfAt(node: t.Node): Cell {
    const owner = around(node, (outer): outer is t.Node => hasOwnThis(outer) || t.isClassBody(outer));
    if (t.isFunction(owner)) return this.functionOf(owner).fn.self;
    if (!owner) this.exportsOf(this.source.path).expose(Escape.Member, node);
    return unknown();
  }

  private define(node: t.Function): Cell {
    const value = this.functionOf(node);
    const { parameters, returned, self } = value.fn;
    const cell = new Cell().add(value);
    if ('id' in node && node.id) this.declare(node, cell);
    node.params.forEach((parameter, index) => this.assign(parameter, parameters[index]));
    const body = this.of(node.body);
    if (t.isExpression(node.body)) body.into(returned);
    value.eachMember((member, name) => name === 'prototype' && member.into(self));
    return cell;
  }

  /** The name of a declaration belongs to the scope around it, where a parameter cannot hide it. */
  private declare(node: t.Node & { id?: t.Identifier | null }, cell: Cell): void {
    const binding = t.isDeclaration(node) && node.id ? declaredBy(node, node.id) : bindingOf(node.id);
    if (binding) cell.into(cellAt(this.variables, binding));
  }

  private defineClass(node: t.Class): Cell {
    const methods = node.body.body;
    const constructor = methods.find((each) => t.isClassMethod(each, { kind: 'constructor' }));
    const blank = { node: t.arrowFunctionExpression([], t.nullLiteral()), parameters: [] };
    const cell = constructor
      ? this.of(constructor)
      : new Cell().add(this.object({ ...blank, self: new Cell(), returned: new Cell() }));
    const prototype = this.read(cell, 'prototype');
    if (node.id) this.declare(node, cell);
    if (node.superClass) {
      const parent = this.of(node.superClass);
      this.share(cell, parent, node.superClass);
      parent.each((value) => value.fn?.parameters.forEach((parameter) => parameter.add(UNKNOWN)));
      this.share(prototype, this.read(parent, 'prototype'), node.superClass);
    }
    for (const member of methods)
      if (member !== constructor)
        this.addMember('static' in member && member.static ? cell : prototype, member);
    return cell;
  }

  private addMember(holder: Cell, member: t.Node): void {
    if (t.isSpreadElement(member)) return this.share(holder, this.of(member.argument), member);
    if ('computed' in member && member.computed && 'key' in member) this.of(member.key);
    if (t.isProperty(member)) return this.write(holder, lastName(member), this.of(member.value));
    const cell = this.of(member);
    if (!t.isMethod(member)) return;
    if (member.kind !== 'method') cell.expose(Escape.Handed, member);
    this.write(holder, lastName(member), member.kind === 'method' ? cell : unknown());
  }

  /** Notes a call that may reach any function in `members`. No values flow through it. */
  private dispatch(invocation: Invocation, members: Cell): void {
    members.each(({ fn }) => fn && append(this.dispatches, fn.node, invocation));
  }

  private invoke(node: t.Node, callee: t.Node, args: t.Node[], manner: Manner = {}): Cell {
    const { step, adaptation } = manner;
    const spreadAt = args.findIndex((arg) => t.isSpreadElement(arg));
    const isSpread = !!manner.isSpread || spreadAt >= 0;
    const invocation = { node, callee: bare(callee), args, step, isSpread, adaptation, targets: new Cell() };
    this.of(callee).into(invocation.targets);
    if (t.isMemberExpression(callee))
      this.of(callee.object).each(
        (holder) => holder.isOpaque || this.dispatch(invocation, holder.member(COMPUTED)),
      );
    const given = args.map((arg) => this.of(arg));
    const result = new Cell();
    const known = spreadAt < 0 ? args.length : spreadAt;
    const onlyReads = ONLY_READS.test(lastTwoNames(callee));
    this.invocations.set(node, invocation);
    invocation.targets.each(({ fn, origin, pickedFrom }) => {
      pickedFrom?.eachMember((members) => this.dispatch(invocation, members));
      for (const cell of onlyReads ? [] : given.slice(Math.min(fn?.parameters.length ?? 0, known)))
        cell.expose(Escape.Handed, node);
      if (!fn) return void result.add(origin ? this.from(origin) : UNKNOWN);
      append(this.callers, fn.node, invocation);
      fn.parameters.forEach((parameter, index) => {
        if (index < known) given[index].into(parameter);
        else if (step || isSpread || adaptation) parameter.add(UNKNOWN);
      });
      if (fn.node.async || adaptation) result.add(PROMISE);
      if (fn.node.async || fn.node.generator) fn.returned.expose(Escape.Member, fn.node);
      // A promise stands for its value too, and `await` takes the two apart.
      if (fn.node.generator || (adaptation && !fn.node.async)) result.add(UNKNOWN);
      else fn.returned.into(result);
    });
    return result;
  }

  private callFlow({ call, args, steps, holder }: Flow): Cell {
    for (const arg of args) if (arg !== holder || !steps.length) this.of(arg).expose(Escape.Step, call);
    for (const step of steps) {
      if (step.inline) this.of(step.inline).expose(Escape.Handed, call);
      else if (this.flows.has(step.node)) this.of(step.node);
      else this.invoke(step.node, step.callee, step.fixed, { step });
    }
    return unknown();
  }

  /** `fn.call`, `fn.apply` and `fn.bind`. */
  private callIndirectly(node: t.Node, fn: t.Node, how: string, [self, ...args]: t.Node[]): Cell {
    this.of(fn).each((value) => value.fn && this.of(self).into(value.fn.self));
    if (how === 'call') return this.invoke(node, fn, args);
    if (how === 'bind' && !args.length) return this.of(fn);
    const written = t.isArrayExpression(args[0]) ? args[0].elements.filter((each) => !!each) : undefined;
    if (how === 'apply' && written) return this.invoke(node, fn, written);
    for (const part of [fn, ...args]) this.of(part).expose(Escape.Handed, node);
    return how === 'apply' ? this.invoke(node, fn, [], { isSpread: true }) : unknown();
  }

  private callAdapted(node: t.Node, args: t.Node[], adaptation: Adaptation): Cell {
    const { subject, method, hasSelf } = adaptation;
    if (method?.computed) this.of(method.property);
    if (method) this.cells.set(method, this.read(this.of(subject), lastName(method)));
    return this.invoke(node, method ?? subject, args.slice(Number(hasSelf)), { adaptation });
  }

  private mock(request: string): void {
    this.mocked.add(packageNameOf(request));
    const mark = (cell: Cell): void =>
      cell.each((value) => {
        if (value.isMocked || value.isOpaque) return;
        value.isMocked = true;
        value.eachMember(mark);
      });
    mark(this.load(request));
  }

  /** The name that a function has in async-classic or in Node's `util`. */
  private helperAt(callee: t.Node): string | undefined {
    const name = lastName(callee) ?? '';
    if (!/^(nodeify|awaitify|cbToPromise|inherits$)/.test(name)) return undefined;
    const declared = bindingOf(t.isMemberExpression(callee) ? callee.object : callee)?.path;
    const statement = declared?.parentPath?.isImportDeclaration() ? declared.parent : declared?.node;
    return /async-classic|util|inherits/.test(this.source.slice(statement ?? callee)) ? name : undefined;
  }

  private call(node: t.CallExpression | t.OptionalCallExpression): Cell {
    const flow = this.flows.get(node);
    if (flow) return this.callFlow(flow);
    const { callee, arguments: args } = node;
    const request = required(this.source, node);
    if (request) return this.load(request.value);
    if (unboxed(node) !== node) return this.of(unboxed(node));
    if (t.isImport(callee) && t.isStringLiteral(args[0]))
      return this.either(this.load(args[0].value, 'import')).add(PROMISE);
    if (isGlobal(callee, /^require$/) || t.isImport(callee))
      return this.computedLoads.load(args[0], this.source.path);

    const adaptation = adaptationOf(callee);
    if (adaptation && this.helperAt(adaptation.call.callee)) return this.callAdapted(node, args, adaptation);
    const mocked = mockedBy(node);
    if (mocked) this.mock(mocked);
    if (this.library.functionAt(callee) && !this.helperAt(callee))
      for (const arg of args) this.of(arg).expose(Escape.Step, node);
    const name = lastName(callee) ?? '';
    const helper = this.helperAt(callee);
    const owner = t.isMemberExpression(callee) ? callee.object : undefined;
    if (helper === 'inherits' && args.length === 2) {
      this.share(this.read(this.of(args[0]), 'prototype'), this.read(this.of(args[1]), 'prototype'), node);
      return new Cell();
    }
    const isWrapping =
      t.isCallExpression(node) && args.length > 0 && (args.length === 1 || t.isObjectExpression(args[1]));
    if (helper && /^(nodeify(Void)?|awaitify)$/.test(helper) && isWrapping) {
      const wrapping = wrappingAt(node, helper);
      this.of(args[0]).each(({ fn }) => fn && this.wrappers.set(fn.node, wrapping));
      return this.of(args[0]);
    }
    if (helper?.startsWith('cbToPromise') && t.isCallExpression(node) && isOnlyCalled(node)) {
      this.of(args[0]);
      return unknown();
    }
    const copiesMembers = COPIES_MEMBERS.test(name) && args.length > 1 && isFromOutside(callee);
    if (
      copiesMembers ||
      (isGlobal(owner, /^Object$/) && /^(create|freeze|setPrototypeOf)$/.test(name) && args.length)
    ) {
      const cell = name === 'create' ? new Cell().add(this.object()) : this.of(args[0]);
      for (const arg of args) this.share(cell, this.of(arg), node);
      return cell;
    }
    const isIndirect = /^(call|apply|bind)$/.test(name) && args.length > 0 && !t.isSpreadElement(args[0]);
    if (owner && isIndirect && !ONLY_READS.test(lastTwoNames(callee))) {
      // An object may have a method of that name, such as an RPC client's `call`.
      const result = this.callIndirectly(node, owner, name, args);
      this.of(owner).each((value) => {
        if (value.fn) return;
        for (const arg of args) this.of(arg).expose(Escape.Handed, node);
        if (!value.isOpaque) value.member(name).expose(Escape.Handed, node);
      });
      return result;
    }
    // `Base.extend({ … })` makes a class whose methods override those of `Base`.
    if (owner && name === 'extend' && t.isObjectExpression(args[0]))
      this.share(this.read(this.of(owner), 'prototype'), this.of(args[0]), node);
    const result = this.invoke(node, callee, args);
    if (/^(then|catch|finally)$/.test(name) && owner) this.of(owner).expose(Escape.Member, node);
    return name === 'then' || isGlobal(owner, /^Promise$/) ? result.add(PROMISE) : result;
  }

  private addImport(node: t.ImportDeclaration | t.ExportNamedDeclaration | t.ExportAllDeclaration): void {
    const own = this.exportsOf(this.source.path);
    const loaded = node.source ? this.load(node.source.value, this.importCondition()) : new Cell();
    if (t.isExportAllDeclaration(node)) return this.share(own, loaded, node);
    const nameIn = (id: t.Node): string | undefined => (t.isStringLiteral(id) ? id.value : lastName(id));
    for (const specifier of node.specifiers) {
      if (t.isImportSpecifier(specifier))
        this.assign(specifier.local, this.read(loaded, nameIn(specifier.imported)));
      else if (t.isImportDefaultSpecifier(specifier))
        this.assign(specifier.local, this.defaultOf(node.source?.value ?? '', loaded));
      else if (t.isImportNamespaceSpecifier(specifier)) this.assign(specifier.local, loaded);
      else if (!t.isExportSpecifier(specifier)) this.write(own, nameIn(specifier.exported), loaded);
      else {
        const cell = node.source ? this.read(loaded, specifier.local.name) : this.of(specifier.local);
        this.write(own, nameIn(specifier.exported), cell);
      }
    }
    if (!t.isExportNamedDeclaration(node) || !node.declaration) return;
    this.of(node.declaration);
    for (const id of Object.values(t.getOuterBindingIdentifiers(node.declaration))) {
      const binding = declaredBy(node.declaration, id);
      if (binding) this.write(own, id.name, cellAt(this.variables, binding));
    }
  }

  /** TypeScript turns an `import` into a `require`, unless its file is an ES module. */
  private importCondition(): Condition {
    const { path, isTyped } = this.source;
    return !isTyped || path.endsWith('.mts') || this.modules.packageOf(path)?.type === 'module'
      ? 'import'
      : 'require';
  }

  /** The default of a CommonJS module is the whole of it. */
  private defaultOf(request: string, loaded: Cell): Cell {
    return this.modules.resolve(request, this.source.path, this.importCondition())
      ? this.either(this.read(loaded, 'default'), loaded)
      : loaded;
  }

  private of(node: Maybe): Cell {
    if (!node) return new Cell();
    let cell = this.cells.get(node);
    if (cell) return cell;
    cell = this.evaluate(node);
    // Nobody asks what a statement holds, and each is visited once.
    if (!t.isStatement(node) || t.isDeclaration(node)) this.cells.set(node, cell);
    return cell;
  }

  private evaluate(node: t.Node): Cell {
    if (t.isFunction(node)) return this.define(node);
    if (t.isClass(node)) return this.defineClass(node);
    if (bare(node) !== node) return this.of(bare(node));
    switch (node.type) {
      case 'Identifier': {
        const binding = bindingOf(node);
        if (binding) return cellAt(this.variables, binding);
        if (node.name === 'module') return this.moduleOf(this.source.path);
        if (node.name === 'exports') return this.exportsOf(this.source.path);
        if (node.name === 'arguments') this.exposeArguments(node);
        return node.name === 'undefined' ? new Cell() : unknown();
      }
      case 'AwaitExpression': {
        const cell = new Cell();
        this.of(node.argument).each((value) => value === PROMISE || cell.add(value));
        return cell;
      }
      case 'ThisExpression':
      case 'Super':
        return this.selfAt(node);
      case 'MemberExpression':
      case 'OptionalMemberExpression': {
        if (node.computed) this.of(node.property);
        const names = (node.computed && stringsOf(node.property)) || [lastName(node)];
        const members = names.map((name) => this.read(this.of(node.object), name));
        return members.length === 1 ? members[0] : this.either(...members);
      }
      case 'ObjectExpression': {
        const cell = new Cell().add(Object.assign(this.object(), { literal: node }));
        for (const property of node.properties) this.addMember(cell, property);
        return cell;
      }
      case 'CallExpression':
      case 'OptionalCallExpression':
        return this.call(node);
      case 'NewExpression': {
        this.invoke(node, node.callee, node.arguments);
        const made = this.read(this.of(node.callee), 'prototype');
        if (isGlobal(node.callee, /^Proxy$/)) made.add(PROXY);
        return isGlobal(node.callee, /^Promise$/) ? made.add(PROMISE) : made;
      }
      case 'AssignmentExpression':
        this.assign(bare(node.left), this.of(node.right));
        return node.operator === '='
          ? this.of(node.right)
          : this.either(this.of(node.left), this.of(node.right));
      case 'VariableDeclarator':
        this.assign(node.id, t.isForXStatement(parentOf(parentOf(node))) ? unknown() : this.of(node.init));
        return new Cell();
      case 'LogicalExpression':
        return this.either(this.of(node.left), this.of(node.right));
      case 'ConditionalExpression':
        this.of(node.test);
        return this.either(this.of(node.consequent), this.of(node.alternate));
      case 'SequenceExpression':
        return node.expressions.map((each) => this.of(each)).at(-1)!;
      case 'ReturnStatement': {
        const [fn, cell] = [functionAround(node), this.of(node.argument)];
        if (fn) cell.into(this.functionOf(fn).fn.returned);
        return new Cell();
      }
      case 'ImportDeclaration':
      case 'ExportNamedDeclaration':
      case 'ExportAllDeclaration':
        this.addImport(node);
        return new Cell();
      case 'ExportDefaultDeclaration':
        this.write(this.exportsOf(this.source.path), 'default', this.of(node.declaration));
        return new Cell();
      case 'TSExportAssignment':
        this.write(this.moduleOf(this.source.path), 'exports', this.of(node.expression));
        return new Cell();
      case 'TSImportEqualsDeclaration':
        if (t.isTSExternalModuleReference(node.moduleReference))
          this.assign(node.id, this.load(node.moduleReference.expression.value));
        return new Cell();
    }
    const parts = childrenOf(node).map((child) => this.of(child));
    if (isTruthyPrimitive(node)) return new Cell().add(PRIMITIVE);
    const keepsNothing =
      t.isStatement(node) || t.isBinary(node) || t.isUnaryExpression(node) || t.isLiteral(node);
    if (keepsNothing || t.isProgram(node)) return new Cell();
    for (const part of parts) part.expose(Escape.Handed, node);
    return unknown();
  }

  private exposeArguments(node: t.Node): void {
    const owner = around(node, hasOwnThis);
    if (owner)
      for (const parameter of this.functionOf(owner).fn.parameters) parameter.expose(Escape.Handed, node);
  }
}
