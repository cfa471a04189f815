// Finds where a file imports async, and which of its functions a name stands for.
import type { Binding } from '@babel/traverse';
import * as t from '@babel/types';
import { rowOf } from '../../../compat/releases.js';
import { sourceOf, type Source } from './source.js';
import { bindingOf, constantOf, isGlobal, lastName, parentOf } from './syntax.js';

export interface Import {
  literal: t.StringLiteral;
  /** The `require` call or the declaration. */
  node: t.Node;
  /** Such as `v2` or `v0.2`. */
  entry: string;
  /** The version of async that it loads, unless it loads a package of ours. */
  release: string | undefined;
  /** The function, if the path is that of one. */
  single: string | undefined;
  bindings: Binding[];
}

const THEIRS = /^async(?:\/(?:lib\/async|dist\/async|index|(\w+))(?:\.js)?)?$/;
const OURS =
  /^async-classic(?:\/exact)?(?:\/(v\d(?:\.\d)?))?(?:\/(?!fp$|sequence$|durable$|register$|debug$|jest$|vitest$)(\w+))?$/;

function installedAs(version: string): Pick<Import, 'entry' | 'release'> {
  const [major = 3, minor = 0] = (version.match(/\d+/g) ?? []).map(Number);
  const entry = rowOf(version)?.entry ?? `v${Math.min(major, 3)}`;
  // The packages that have one of our majors at their root are numbered from minor 100.
  return { entry, release: minor < 100 ? version : undefined };
}

/** The module that a `require` call loads. */
export function required(source: Source, node: t.Node | null | undefined): t.StringLiteral | undefined {
  if (!t.isCallExpression(node) || !t.isIdentifier(node.callee, { name: 'require' })) return undefined;
  const declared = bindingOf(node.callee)?.path.node;
  const isNodes = !declared || /createRequire/.test(source.slice(declared));
  return isNodes && t.isStringLiteral(node.arguments[0]) ? node.arguments[0] : undefined;
}

export class Library {
  readonly imports: Import[] = [];
  /** What a variable or a `require` call stands for: one function, or without a name the whole library. */
  private readonly meanings = new Map<Binding | t.Node, { name: string | undefined; from: Import }>();

  /** `installedVersion` gives the version of the async that this file loads. */
  constructor(
    source: Source,
    private readonly installedVersion: () => string,
  ) {
    for (const node of source.program.body) {
      if (t.isImportDeclaration(node) && node.importKind !== 'type') this.addImport(node);
      if (t.isTSImportEqualsDeclaration(node) && t.isTSExternalModuleReference(node.moduleReference)) {
        const from = this.add(node.moduleReference.expression, node);
        if (from) this.bind(node.id, from.single, from);
      }
    }
    for (const call of source.calls) {
      const literal = required(source, call);
      const from = literal && this.add(literal, call);
      if (!from) continue;
      this.meanings.set(call, { name: from.single, from });
      this.follow(call, from.single, from);
    }
  }

  /** The function of async that an expression is. */
  functionAt(node: t.Node): { name: string; from: Import } | undefined {
    const meaningOf = (inner: t.Node) => this.meanings.get(bindingOf(inner) ?? inner);
    const meaning = meaningOf(t.isMemberExpression(node) ? node.object : node);
    const name = t.isMemberExpression(node) ? !meaning?.name && lastName(node) : meaning?.name;
    return meaning && name ? { name, from: meaning.from } : undefined;
  }

  private add(literal: t.StringLiteral, node: t.Node): Import | undefined {
    const [theirs, ours] = [THEIRS.exec(literal.value), OURS.exec(literal.value)];
    if (!theirs && !ours) return undefined;
    const loaded = ours
      ? { entry: ours[1] ?? 'v3', release: undefined }
      : installedAs(this.installedVersion());
    const found = { literal, node, ...loaded, single: ours ? ours[2] : theirs![1], bindings: [] };
    this.imports.push(found);
    return found;
  }

  private addImport(node: t.ImportDeclaration): void {
    const from = this.add(node.source, node);
    for (const specifier of from ? node.specifiers : []) {
      const imported = t.isImportSpecifier(specifier) ? lastName(specifier.imported) : 'default';
      this.bind(specifier.local, imported === 'default' ? from!.single : imported, from!);
    }
  }

  private bind(id: t.Node, name: string | undefined, from: Import): void {
    const binding = bindingOf(id);
    if (!binding) return;
    from.bindings.push(binding);
    if (!binding.constant && binding.kind !== 'module') return;
    this.meanings.set(binding, { name, from });
    for (const { node } of binding.referencePaths) this.follow(node, name, from);
  }

  /** Follows a value into the variables that are declared with it, or with its parts. */
  private follow(value: t.Node, name: string | undefined, from: Import): void {
    const parent = parentOf(value);
    if (t.isMemberExpression(parent) && parent.object === value && !name && lastName(parent))
      return this.follow(parent, lastName(parent), from);
    if (!t.isVariableDeclarator(parent) || parent.init !== value) return;
    if (!t.isObjectPattern(parent.id)) return this.bind(parent.id, name, from);
    for (const property of name ? [] : parent.id.properties)
      if (t.isObjectProperty(property) && !property.computed)
        this.bind(property.value, lastName(property.key), from);
  }
}

/** Whether a chain of members begins at a global or at another package. */
export function isFromOutside(node: t.Node): boolean {
  if (t.isMemberExpression(node)) return isFromOutside(node.object);
  const origin = constantOf(node) ?? node;
  const imported = bindingOf(node)?.path.parent;
  const request = t.isImportDeclaration(imported) ? imported.source : required(sourceOf(node), origin);
  return request ? !request.value.startsWith('.') : isGlobal(node, /^(?!module$|exports$)/);
}
