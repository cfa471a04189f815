// The members that a file puts a stub in place of, which then waits for a callback.
import * as t from '@babel/types';
import type { Source } from './source.js';
import { around, findInside, lastName, lastTwoNames, parentOf } from './syntax.js';

const STUBS_BY_NAME = /^(stub|spy|spyOn|replace|method|mock|expects|defineProperty)$/;
const MAKES_STUB = /^(stub|spy|fake|fn|createSpy)$/;
const REPLACES_MODULE = /^(proxyquire|registerMock|mock|doMock|rewire|__set__|mockRequire)$/;

/** The member that a new stub is written to, be it at the end of a chain such as `stub().yields()`. */
function holderOf(stub: t.Node): string | undefined {
  const holder = around(
    stub,
    (outer): outer is t.Node => !t.isMemberExpression(outer) && !t.isCallExpression(outer),
  );
  return t.isAssignmentExpression(holder)
    ? lastName(holder.left)
    : t.isProperty(holder)
      ? lastName(holder)
      : undefined;
}

export function stubbedIn({ calls }: Source): string[] {
  return calls.flatMap((call) => {
    const name = lastName(call.callee) ?? '';
    const byName = STUBS_BY_NAME.test(name)
      ? call.arguments.slice(0, 2).filter((arg) => t.isStringLiteral(arg))
      : [];
    const members = REPLACES_MODULE.test(name)
      ? findInside(
          call,
          (node) => t.isObjectExpression(parentOf(node)),
          () => false,
        )
      : [];
    const names = [
      ...byName.map(({ value }) => value),
      ...members.map(lastName),
      MAKES_STUB.test(name) && holderOf(call),
    ];
    return names.filter((each) => typeof each === 'string');
  });
}

/** The variables that `rewire` reads or replaces from outside their file. */
export function rewiredIn({ calls }: Source): string[] {
  return calls.flatMap(({ callee, arguments: [first] }) => {
    if (!/^__(set|get|with)__$/.test(lastName(callee) ?? '')) return [];
    const names = t.isObjectExpression(first) ? first.properties.map(lastName) : [];
    return t.isStringLiteral(first)
      ? [first.value.split('.')[0]]
      : names.filter((name) => name !== undefined);
  });
}

/** The module that a call of `jest.mock` or `vi.mock` replaces. */
export function mockedBy(node: t.Node): string | undefined {
  if (!t.isCallExpression(node) || !t.isStringLiteral(node.arguments[0])) return undefined;
  const isMock = /^(jest|vi)\.(mock|doMock|unstable_mockModule|setMock)$/.test(lastTwoNames(node.callee));
  return isMock ? node.arguments[0].value : undefined;
}
