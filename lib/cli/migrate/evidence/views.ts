import * as t from '@babel/types';
import { CONVERSIONS, EMITTER_METHODS } from '../../../adapters/protocols.js';
import type { PointsTo } from '../read/points-to.js';
import { lastName } from '../read/syntax.js';
import { PROXY } from '../read/values.js';

/** Whether `cbToPromiseAll` adapts a method. It leaves some names alone, and sees neither private ones nor a proxy's. */
export function fitsView(method: t.MemberExpression, pointsTo: PointsTo): boolean {
  const name = lastName(method) ?? '';
  return (
    !t.isSuper(method.object) &&
    !/(Sync|Stream)$|^#/.test(name) &&
    ![...CONVERSIONS, ...EMITTER_METHODS].some((each) => each === name) &&
    !pointsTo.valuesOf(method.object).includes(PROXY)
  );
}
