import * as t from '@babel/types';
import { CONVERSIONS, EMITTER_METHODS } from '../../../adapters/protocols.js';
import { lastName } from '../read/syntax.js';
import type { Trace } from '../read/trace.js';
import { PROXY } from '../read/values.js';

/** Whether `cbToPromiseAll` adapts a method. It leaves some names alone, and sees neither private ones nor a proxy's. */
export function fitsView(method: t.MemberExpression, trace: Trace): boolean {
  const name = lastName(method) ?? '';
  return (
    !t.isSuper(method.object) &&
    !/(Sync|Stream)$|^#/.test(name) &&
    ![...CONVERSIONS, ...EMITTER_METHODS].some((each) => each === name) &&
    !trace.valuesOf(method.object).includes(PROXY)
  );
}
