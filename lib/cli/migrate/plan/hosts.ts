// What the test runners and frameworks of a project accept. For one that is not in the table, a function keeps its outside.
import * as t from '@babel/types';
import { gte } from 'semver';
import { PACKAGES } from '../read/packages.js';
import type { Environment } from '../read/project.js';
import { mockedBy } from '../read/stubs.js';
import { around, callEndingIn, isGlobal, lastName } from '../read/syntax.js';

const RUNNERS_HOOKS = /^(it|test|specify|before|after|(before|after)(Each|All))$/;
/** Each is known by the package that holds its version. */
const OTHER_NAMES: Record<string, string[]> = { jasmine: ['jasmine-core', 'jasmine-node'] };

export function isTest(fn: t.Function): boolean {
  const callee = callEndingIn(fn)?.callee;
  const runner =
    t.isMemberExpression(callee) && /^(only|skip)$/.test(lastName(callee) ?? '') ? callee.object : callee;
  return fn.params.length === 1 && isGlobal(runner, RUNNERS_HOOKS);
}

/** Whether there is a known runner, and every one that is there waits for the promise of a test. */
export function awaitsTests({ versionOf }: Environment): boolean {
  const verdicts = Object.entries(PACKAGES).flatMap(([runner, { awaitsTestsFrom: first }]) =>
    (first ? [runner, ...(OTHER_NAMES[runner] ?? [])] : []).flatMap((name) => {
      const version = versionOf(name);
      return version && first ? [gte(version, first)] : [];
    }),
  );
  return verdicts.length > 0 && verdicts.every(Boolean);
}

/** For each framework that the package depends on, whether a handler may be `async`. */
export const frameworksOf = ({ dependsOn }: Environment): boolean[] =>
  Object.entries(PACKAGES).flatMap(([name, { takesAsyncHandlers }]) =>
    takesAsyncHandlers !== undefined && dependsOn(name) ? [takesAsyncHandlers] : [],
  );

/** Jest and Vitest move a mock's factory above the imports, where it can use no adapter. */
export const mockFactoryAround = (node: t.Node): t.Node | undefined =>
  around(node, (outer): outer is t.Node => !!mockedBy(outer));
