// Whether data may be a function, which an adapter would take for a callback. A needless yes only costs an option.
import * as t from '@babel/types';
import { isFromOutside } from '../read/library.js';
import type { PointsTo } from '../read/points-to.js';
import { bare, bindingOf, callOf, constantOf, isGlobal, lastName, usesOf } from '../read/syntax.js';

/** An Express application, a model and a class are functions too. */
const NAMES =
  /^(app|router|model|fn|func|task|action|handler|middleware|listener|iterat(or|ee)|method|[A-Z][a-z]\w*)$|(App|Router|Model|Fn|Func|Function|Handler|Listener)$/;
const MAKERS =
  /^(bind|apply|partial\w*|curry|wrap|once|memoize|debounce|throttle|compile|compose|seq|model|define|extend|Router|\w+ify)$/;

export class FunctionArguments {
  private readonly known = new Map<t.Node, boolean>();

  constructor(private readonly pointsTo: PointsTo) {}

  mayBeFunction(given: t.Node): boolean {
    const node = bindingOf(bare(given))?.identifier ?? bare(given);
    if (!this.known.has(node)) this.known.set(node, false).set(node, this.find(node));
    return this.known.get(node) || this.pointsTo.valuesOf(given).some(({ fn }) => fn);
  }

  private find(node: t.Node): boolean {
    if (t.isCallExpression(node)) {
      const isModule =
        !t.isMemberExpression(node.callee) && !isGlobal(node.callee, /./) && isFromOutside(node.callee);
      return isModule || (MAKERS.test(lastName(node.callee) ?? '') && lastName(node.callee) !== 'stringify');
    }
    if (t.isLogicalExpression(node)) return [node.left, node.right].some((side) => this.mayBeFunction(side));
    if (NAMES.test(lastName(node) ?? '') || usesOf(node).some(callOf)) return true;
    const binding = bindingOf(node);
    if (binding?.kind !== 'param') {
      const isForeign = (!!binding || t.isMemberExpression(node)) && isFromOutside(node);
      const value = constantOf(node);
      return isForeign || (!!value && this.mayBeFunction(value));
    }
    const owner = binding.scope.block as t.Function;
    const index = owner.params.indexOf(binding.path.node as t.Identifier);
    return !!this.pointsTo.callers
      .get(owner)
      ?.some(({ args }) => args[index] && this.mayBeFunction(args[index]));
  }
}
