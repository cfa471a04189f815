// `eachSeries` as `for…of`, and `whilst` with its kin as `while`.
import * as t from '@babel/types';
import { suitsForOf } from '../arrays.js';
import { functionOf } from '../declared-step.js';
import { braced, continuing, deeper, line, statement, type Place } from '../place.js';
import { isInline, type Site } from '../sites.js';
import { someInside } from '../source.js';
import { refuse } from '../unsafe.js';
import { blockOf, conditionOf, keepingComments, rewriteBlock } from './body.js';
import { awaitForeign } from './foreign-call.js';
import { checkStep } from './step.js';

function loopBody(place: Place, step: t.Function): string {
  const { draft } = place;
  draft.absorb(step, true);
  const callback = draft.source.bindingOf(step.params.at(-1));
  const inner = deeper({ ...place, callback, exit: continuing, isLast: true, isInLoop: true });
  return braced(
    place,
    keepingComments(inner, step.body.start!, step.end!, rewriteBlock(inner, blockOf(step.body))),
  );
}

function asForOf(place: Place, site: Site): string {
  const { draft } = place;
  const { source } = draft;
  const [items, given] = site.call.arguments;
  const step = functionOf(draft.context, site, given);
  if (!suitsForOf(source, site, items)) refuse('noGain');
  const head = (keyword: string, name: string): string =>
    `for (${keyword} ${name} of ${draft.copy(items, place.indent)})`;
  if (!step) {
    if (!source.bindingOf(given)?.constant || site.major >= 2) refuse('noGain');
    const item = draft.freshName('item');
    const body = awaitForeign(deeper({ ...place, exit: continuing, isLast: true }), given, [item]);
    return line(place, `${head('const', item)} ${braced(place, body)}`);
  }
  checkStep(draft, step, 1);
  const item = source.bindingOf(step.params[0]) ?? refuse('signature');
  const isShadowing = someInside(
    items,
    (node) => t.isIdentifier(node, { name: item.identifier.name }),
    () => false,
  );
  const name = isShadowing ? draft.lift(item) : item.identifier.name;
  return line(place, `${head(item.constant ? 'const' : 'let', name)} ${loopBody(place, step)}`);
}

/** The expression of a test that does nothing else: `() => more`, or in async 3 `(callback) => callback(null, more)`. */
function conditionIn({ draft }: Place, test: t.Node, major: number): t.Expression {
  if (!isInline(test) || test.params.length !== Number(major === 3)) return refuse('noGain');
  draft.checkMovable(test);
  const { nodes } = blockOf(test.body);
  const [only] = nodes;
  const answer = t.isReturnStatement(only)
    ? only.argument
    : major === 3 && t.isExpressionStatement(only)
      ? only.expression
      : only;
  if (nodes.length !== 1 || !t.isExpression(answer)) return refuse('noGain');
  if (major < 3) return answer;
  const isAnswer =
    t.isCallExpression(answer) &&
    draft.source.bindingOf(answer.callee) === draft.source.bindingOf(test.params[0]);
  return isAnswer && t.isNullLiteral(answer.arguments[0]) && t.isExpression(answer.arguments[1])
    ? answer.arguments[1]
    : refuse('noGain');
}

function asWhile(place: Place, site: Site): string {
  const step = site.call.arguments[site.stepsAt];
  if (!isInline(step) || (place.exit.wants && site.major > 0)) return refuse('noGain');
  checkStep(place.draft, step, 0);
  const test = conditionIn(place, site.call.arguments[1 - site.stepsAt], site.major);
  const head = `while (${conditionOf(place, test, /until/i.test(site.name))})`;
  const body = loopBody(place, step);
  return site.stepsAt ? line(place, `${head} ${body}`) : statement(place, `do ${body} ${head}`);
}

export function asLoop(place: Place, site: Site): string {
  if (!/^eachSeries$|whilst|until/i.test(site.name) || (place.exit.isExact && place.exit.wants))
    refuse('noGain');
  return (
    (site.name === 'eachSeries' ? asForOf(place, site) : asWhile(place, site)) + place.exit.succeed(place)
  );
}
