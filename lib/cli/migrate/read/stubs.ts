// The members that a file puts a stub in place of, which then waits for a callback.
import * as t from '@babel/types';
import type { Source } from './source.js';
import { around, findInside, lastName, parentOf } from './syntax.js';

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
