// Which callees outside the project return a promise of their own when they get no callback.
import * as t from '@babel/types';
import { gte } from 'semver';
import { required } from '../read/library.js';
import { packageNameOf } from '../read/modules.js';
import { knownPackage, PACKAGES } from '../read/packages.js';
import { Project, type Environment } from '../read/project.js';
import { Source } from '../read/source.js';
import { lastName, parentOf, usesOf, writtenBy } from '../read/syntax.js';

export class Promised {
  private readonly untouched = new Map<string, boolean>();

  /** `names` are the packages and the objects of which the user has said so. */
  constructor(
    private readonly project: Project,
    private readonly names: string[],
  ) {}

  /** What to put between the object and the method: nothing, or a member such as `.promises`. */
  memberFor(
    callee: t.Node,
    object = t.isMemberExpression(callee) ? callee.object : callee,
  ): { infix: string } | undefined {
    const { pointsTo } = this.project;
    const origin = pointsTo.originOf(callee);
    const isNamed = (name: string | undefined): boolean => name !== undefined && this.names.includes(name);
    if (isNamed(origin?.module) || isNamed(lastName(object))) return { infix: '' };
    const promises = origin && knownPackage(origin.module)?.promises;
    const method = origin?.member ?? '';
    if (
      !origin ||
      !promises?.methods?.includes(method) ||
      pointsTo.replaced.has(method) ||
      pointsTo.mocked.has(origin.module)
    )
      return undefined;
    const { environment } = this.project.fileOf(callee);
    if (!promises.under)
      return gte(environment.versionOf(origin.module) ?? '0.0.0', promises.from ?? '0.0.0')
        ? { infix: '' }
        : undefined;
    const isModule =
      t.isMemberExpression(callee) && !pointsTo.originOf(object)?.member && environment.oldestNode >= 14;
    return isModule && this.isUntouched(origin.module, environment)
      ? { infix: `.${promises.under}` }
      : undefined;
  }

  /** Whether nothing patches the callback functions of a module of Node, for its promise functions would bypass that. */
  private isUntouched(module: string, { dependsOn }: Environment): boolean {
    if (Object.entries(PACKAGES).some(([name, { patches }]) => patches === module && dependsOn(name)))
      return false;
    const onlyReads = (use: t.Node): boolean => {
      const parent = parentOf(use);
      if (t.isVariableDeclarator(parent))
        return parent.id === use || t.isObjectPattern(parent.id) || usesOf(parent.id).every(onlyReads);
      if (t.isCallExpression(parent)) return lastName(parent.callee) === 'cbToPromiseAll';
      return t.isMemberExpression(parent) && writtenBy(parentOf(parent)) !== parent;
    };
    const isSafeIn = (source: Source): boolean =>
      source.calls.every(
        (call) => packageNameOf(required(source, call)?.value ?? '') !== module || onlyReads(call),
      ) &&
      Object.values(source.scope.bindings).every(
        ({ path, referencePaths }) =>
          !t.isImportDeclaration(path.parent) ||
          path.isImportSpecifier() ||
          packageNameOf(path.parent.source.value) !== module ||
          referencePaths.every(({ node }) => onlyReads(node)),
      );
    if (!this.untouched.has(module))
      this.untouched.set(
        module,
        !this.project.pointsTo.replaced.has(module) && [...this.project.files.keys()].every(isSafeIn),
      );
    return !!this.untouched.get(module);
  }
}
