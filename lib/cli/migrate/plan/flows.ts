// Flows whose steps run one after another become statements, and the others one promise.
import * as t from '@babel/types';
import { LOOPS, TASK_LISTS, TRUTH_TESTS, type Flow, type Step } from '../read/flows.js';
import { bindingOf, callIn, callOf, findInside, isInline, lastName, parentOf } from '../read/syntax.js';
import { statementsOf, usesOf, type Inline } from '../read/syntax.js';
import { channelOf, COUNTS, Gives, givesResults } from './answers.js';
import { isArray, isUnchanging } from './arrays.js';
import { lowerReceiver, promiseOf } from './calls.js';
import { block, leaves, simple, type Code, type Statement, type Variable } from './code.js';
import type { Exit, Place } from './draft.js';
import { lastParameterOf } from './evidence.js';
import { Receiving } from './exits.js';
import { isNothing } from './guards.js';
import { refuse } from './reasons.js';
import { lowerSideBySide } from './side-by-side.js';
import { lowerStatements, negated } from './statements.js';

/** The place at the start of a step that runs to `exit`, or that is the last and shares the exit of its flow. */
const stepping = (place: Place, exit?: Exit): Place => (exit ? { ...place, own: exit, isTail: true } : place);

/** Puts the statements of a step in line. `callback` is missing from one that ends its function in another way. */
function lowerInline(
  place: Place,
  fn: Inline,
  callback: t.Node | undefined,
  statements = statementsOf(fn.body),
): Statement[] {
  const binding = place.draft.drop(callback);
  const exits = binding ? new Map(place.exits).set(binding, place.own) : place.exits;
  return lowerStatements({ ...place, exits }, statements, fn.body);
}

/** How many results a step of a waterfall is given. */
function resultCount({ draft }: Place, step: Step, before: Step): number {
  const { gives, evidence, project } = draft.knowledge;
  const counts = gives(channelOf(before)) & COUNTS;
  const known = [0, 1].find((count) => counts === givesResults(count));
  const fns = step.inline
    ? [step.inline]
    : project.trace.valuesOf(step.callee).map((value) => value.fn?.node);
  const [fn] = fns;
  if (!fn || fns.length > 1) return known ?? refuse('count', before.node);
  const declared = fn.params.length - step.fixed.length;
  const last = fn.params.at(-1);
  const isData = !t.isIdentifier(last) || usesOf(last).some((use) => t.isMemberExpression(parentOf(use)));
  const isCallback = evidence.isCallback(lastParameterOf(fn)) && !isData;
  if (known !== undefined && known >= declared && !usesOf(last).some(callOf)) return declared;
  if (
    !isCallback &&
    known === undefined &&
    !isData &&
    usesOf(last).some((use) => (parentOf(use) as t.CallExpression).arguments?.at(-1) === use)
  )
    refuse('unproven', step.node);
  const count = isCallback || known !== undefined ? declared - 1 : declared;
  // A step that gets another number of results finds no callback, so a program that works never takes such a path.
  if (count < declared && counts && !(counts & (Gives.UnknownResults | givesResults(count))))
    refuse('count', before.node);
  return count;
}

/** `apply` reads its arguments when the flow begins. Those that a step could change are read into variables then. */
function readEarly(place: Place, step: Step, early: Statement[]): Code[] {
  const { call } = step.flow;
  const canChange = (node: t.Node): boolean =>
    t.isIdentifier(node)
      ? !!bindingOf(node)?.constantViolations.some(
          (path) =>
            path.node.end! > call.start! || path.getFunctionParent()?.node !== bindingOf(node)!.scope.block,
        )
      : t.isMemberExpression(node) ||
        t.isCallExpression(node) ||
        t.isNewExpression(node) ||
        t.isSpreadElement(node) ||
        t.isAssignmentExpression(node) ||
        t.isUpdateExpression(node);
  const isChanging = (arg: t.Node): boolean =>
    findInside(arg, (node) => canChange(node) && (parentOf(node) as t.ObjectProperty).key !== node).length >
    0;
  return step.fixed.map((arg) => {
    if (step === step.flow.steps[0] || !isChanging(arg)) return arg;
    const name = t.isMemberExpression(arg) ? lastName(arg) : undefined;
    if (!name || !t.isValidIdentifier(name)) refuse('steps', arg);
    const variable = place.draft.introduce(name, arg, place.host);
    early.push({ ...simple(call.start!, 'const ', variable, ' = ', arg), declares: [variable] });
    return variable;
  });
}

function lowerSequence(place: Place, { steps, family }: Flow): Statement[] {
  const { draft } = place;
  const isChained = family === 'waterfall';
  const counts = steps.map((step, index) =>
    isChained && index ? resultCount(place, step, steps[index - 1]) : 0,
  );
  const [early, lowered]: Statement[][] = [[], []];
  let input: Receiving | undefined;
  let handed: Code[] = [];

  for (const [index, step] of steps.entries()) {
    const { inline } = step;
    const next = steps[index + 1] as Step | undefined;
    const count = counts[index + 1] ?? 0;
    const output = next?.inline
      ? new Receiving(place, next.inline.params.slice(0, count), statementsOf(next.inline.body))
      : (next || !isChained) && !count
        ? new Receiving(place)
        : undefined;
    // The result for a step that is only named has no parameter to go into.
    const result =
      next && !next.inline && count ? draft.introduce('result', next.node, place.host) : undefined;
    const inner = stepping(place, output ?? (result && assigning(result, count, step)));
    let statements: Statement[];
    if (inline) {
      if (inline.params.length > counts[index] + 1) refuse('steps', inline);
      draft.absorb(inline, place);
      statements = lowerInline(inner, inline, inline.params[counts[index]], input?.rest);
    } else {
      const promise = promiseOf(place, step.node, step.callee, [...readEarly(place, step, early), ...handed]);
      statements = inner.own.await(promise, step.node.start!, inner.isTail);
    }
    if (
      next &&
      (leaves(statements) ||
        (result && statements.filter((each) => each.declares?.[0] === result).length !== 1))
    )
      refuse('steps', step.node);
    lowered.push(...(output?.declared(statements) ?? statements));
    [input, handed] = [output, result ? [result] : []];
  }
  const ending =
    isChained || leaves(lowered) ? [] : place.own.give([], steps.at(-1)!.node.end!, place.isTail);
  return [...early, ...lowered, ...ending];
}

/** An exit for a step with one way out. */
function assigning(variable: Variable, count: number, step: Step): Exit {
  let isTaken = count > 1;
  function declare(value: Code, at: number): Statement[] {
    if (isTaken) refuse('steps', step.node);
    isTaken = true;
    return [{ ...simple(at, 'const ', variable, ' = ', value), declares: [variable] }];
  }
  return {
    wants: 1,
    leaves: false,
    give: ([result], at) => declare(result, at),
    await: (promise, at) => declare(['await ', promise], at),
  };
}

/** The body of a loop. Its step takes `items`, and then its callback. */
function lowerRound(place: Place, step: Step, items: Code[]): Statement[] {
  const inner = { ...stepping(place, new Receiving(place)), isInLoop: true };
  const { inline, node, callee, fixed } = step;
  if (!inline && fixed.length) refuse('steps', node);
  if (!inline) return inner.own.await(promiseOf(place, node, callee, items), node.start!, true);
  if (inline.params.length !== items.length + 1) refuse('steps', inline);
  place.draft.absorb(inline, inner);
  return lowerInline(inner, inline, inline.params.at(-1));
}

function lowerForOf(place: Place, { call, steps: [step] }: Flow): Statement[] {
  const { draft, host } = place;
  const parameter = step.inline?.params[0];
  const declares = parameter
    ? Object.values(t.getBindingIdentifiers(parameter)).map((id) => draft.lift(bindingOf(id)!, host))
    : [draft.introduce('item', step.node, host)];
  const item = !parameter || t.isIdentifier(parameter) ? declares[0] : parameter;
  const keyword = declares.every(({ binding }) => binding?.constant ?? true) ? 'const' : 'let';
  const body = block(lowerRound(place, step, [item]), { end: step.node.end!, declares });
  const loop = { at: call.start!, code: [`for (${keyword} `, item, ' of ', call.arguments[0], ') ', body] };
  return [loop, ...place.own.give([], call.end!, place.isTail)];
}

/** The expression that a loop's test returns, or from async 3 on gives to its callback. */
function conditionOf({ draft }: Place, test: t.Node, major: number): t.Node {
  const [statement, ...rest] = isInline(test) ? statementsOf(test.body) : [];
  if (!isInline(test) || rest.length || test.params.length !== Number(major > 2)) refuse('flow', test);
  draft.adopt(test);
  if (major < 3) return (t.isReturnStatement(statement) && statement.argument) || refuse('flow', test);
  const call = callIn(statement);
  const isAnswer =
    call && bindingOf(call.callee) === draft.drop(test.params[0]) && isNothing(call.arguments[0]);
  if (!isAnswer || call.arguments.length !== 2) refuse('flow', test);
  draft.translated.add(call.callee);
  return call.arguments[1];
}

function lowerWhile(place: Place, { call, name, major, steps: [step] }: Flow): Statement[] {
  const isBodyFirst = name.startsWith('do');
  const condition = conditionOf(place, call.arguments[Number(isBodyFirst)], major);
  const test = /until/i.test(name) ? negated(condition) : condition;
  if (place.own.wants && place.draft.knowledge.gives(call) & COUNTS & ~Gives.NoResult) refuse('flow', call);
  const body = block(lowerRound(place, step, []), { end: step.node.end! });
  const at = call.start!;
  const loop = isBodyFirst
    ? simple(at, 'do ', body, ' while (', test, ')')
    : { at, code: ['while (', test, ') ', body] };
  return [loop, ...place.own.give([], call.end!, place.isTail)];
}

function lowerFlow(outer: Place, flow: Flow): Statement[] {
  const { call, name, family, major, final, steps } = flow;
  const [collection] = call.arguments;
  if (!final) refuse('noCallback', call);
  if (name === 'auto') refuse('flow', call);
  const isOfKeys = TASK_LISTS.test(family) && t.isObjectExpression(collection);
  if (!steps.length || call.arguments.length > flow.length + 1 || (isOfKeys && family === 'waterfall'))
    refuse('steps', call);
  if (call.arguments.some((arg) => t.isSpreadElement(arg))) refuse('steps', call);
  if (major < 2 && TRUTH_TESTS.test(family)) refuse('truthTest', call);
  outer.draft.flows.push(flow);
  return lowerReceiver(outer, final, (place) => {
    if (name === 'waterfall' || (name === 'series' && (!place.own.wants || place.own.isRead === false)))
      return lowerSequence(place, flow);
    if (LOOPS.test(name)) return lowerWhile(place, flow);
    if (name === 'eachSeries' && isArray(collection) && isUnchanging(collection, steps[0].node))
      return lowerForOf(place, flow);
    return lowerSideBySide(place, flow);
  });
}

/** Lowers a call that is given a callback, be it of async or of anything else. */
export function lowerCall(place: Place, call: t.CallExpression): Statement[] {
  const { project } = place.draft.knowledge;
  const flow = project.flows.get(call);
  if (flow) return lowerFlow(place, flow);
  if (place.draft.file.library.functionAt(call.callee))
    refuse(/^(setImm|nextT)/.test(lastName(call.callee)!) ? 'timer' : 'flow', call);
  const promise = promiseOf(place, call, call.callee, call.arguments.slice(0, -1));
  return lowerReceiver(place, call.arguments.at(-1)!, ({ own, isTail }) =>
    own.await(promise, call.start!, isTail),
  );
}
