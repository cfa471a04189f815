// Flows that become one promise: `Promise.all` where that is right, and else the same function of async, awaited.
import * as t from '@babel/types';
import { TASK_LISTS, type Flow, type Step } from '../read/flows.js';
import {
  bindingOf,
  contains,
  findInside,
  lastName,
  noBorder,
  parentOf,
  statementsOf,
  usesOf,
} from '../read/syntax.js';
import { channelOf, Gives } from './answers.js';
import { isArray } from './arrays.js';
import { placeInside, promiseOf } from './calls.js';
import { block, joined, simple, type Call, type Code, type List, type Statement } from './code.js';
import { isKey, type Place } from './draft.js';
import { failingAtOnce, stopsOthers } from './early-failures.js';
import { refuse } from './reasons.js';
import { lowerStatements } from './statements.js';

interface Task {
  step: Step;
  /** The function that takes the place of the step. */
  fn: Code;
  /** The same without `async`, if it only makes one call. */
  arrow?: Code;
  /** That call. */
  promise?: Code | undefined;
}

/** Names for the parameters of a step that had none written. */
function namesFor({ flow, node }: Step): string[] {
  const taken = new Set(findInside(node, t.isIdentifier, noBorder).map(lastName));
  const wanted = flow.family.startsWith('reduce') ? ['memo', 'item'] : ['item', 'key'];
  return wanted.slice(0, flow.stepArguments).map((name) => (taken.has(name) ? `${name}${taken.size}` : name));
}

/** Whether a call fits on the line of its flow, or on that of its key. */
function isBrief({ flow }: Step, call: t.Node | undefined): boolean {
  const room = TASK_LISTS.test(flow.family) ? 80 : 48;
  return !!call && call.end! - call.start! <= room && call.loc!.start.line === call.loc!.end.line;
}

function taskOf(place: Place, step: Step, hasResult: boolean): Task {
  const { inline, flow } = step;
  const arrowOf = (parameters: Code[], body: Code): Code => ['(', joined(parameters), ') => ', body];
  if (!inline) {
    // `apply` reads its arguments once, and an arrow function each time it runs.
    const isFixed = (arg: t.Node): boolean => t.isLiteral(arg) || !!bindingOf(arg)?.constant;
    if (flow.name !== 'parallel' && !step.fixed.every(isFixed)) refuse('steps', step.node);
    const names = namesFor(step);
    const promise = promiseOf(place, step.node, step.callee, [...step.fixed, ...names]);
    return { step, promise, arrow: arrowOf(names, promise), fn: ['async ', arrowOf(names, promise)] };
  }
  if (inline.params.length !== flow.stepArguments + 1) refuse('steps', inline);
  const statements = lowerStatements(
    placeInside(place, inline, hasResult),
    statementsOf(inline.body),
    inline.body,
  );
  const parameters = inline.params.slice(0, -1);
  const [{ code } = { code: '' }] = statements;
  const isOneCall =
    statements.length === 1 && Array.isArray(code) && code[0] === (hasResult ? 'return ' : 'await ');
  const promise = isOneCall && !(typeof code[1] === 'object' && 'type' in code[1]) ? code[1] : undefined;
  const isShort = !!promise && isBrief(step, (promise as Call).node);
  const arrow = arrowOf(parameters, isShort ? promise : block(statements, { end: inline.end! }));
  return { step, promise, ...(isShort && { arrow }), fn: ['async ', arrow] };
}

const listOf = (brackets: List['brackets'], tasks: Task[], codeOf: (task: Task) => Code): List => ({
  kind: 'list',
  brackets,
  items: tasks.map((task) => ({ code: codeOf(task), at: (task.step.property ?? task.step.node).start! })),
});

/** The reads of `results.key`, by key, if nothing else is done with `results` and each key can name a variable. */
function readsByKey({ draft, own: { parameter } }: Place, steps: Step[]): t.Node[][] | undefined {
  const reads = usesOf(parameter).map(parentOf);
  const keys = steps.map(({ property }) => lastName(property)!);
  const isRead = (read: t.Node | undefined): boolean => {
    const outer = read && parentOf(read);
    const isWritten =
      (t.isAssignmentExpression(outer) && outer.left === read) ||
      t.isUpdateExpression(outer) ||
      t.isUnaryExpression(outer, { operator: 'delete' });
    return (
      t.isMemberExpression(read) &&
      keys.includes(lastName(read)!) &&
      !isWritten &&
      (outer as t.CallExpression).callee !== read
    );
  };
  const taken = new Set(
    findInside(draft.fn, (node) => t.isIdentifier(node) && !isKey(node), noBorder).map(lastName),
  );
  for (const { name } of draft.variables.values()) taken.add(name);
  const canName =
    keys.every((key) => t.isValidIdentifier(key) && !taken.has(key)) && new Set(keys).size === keys.length;
  if (!bindingOf(parameter)?.constant || !canName || !reads.every(isRead)) return undefined;
  return keys.map((key) => reads.filter((read) => lastName(read) === key) as t.Node[]);
}

/** Several results of a step reach its flow as an array, and a promise has only the first. */
function checkResults({ draft, own }: Place, { steps, family }: Flow): void {
  if (!own.wants || !TASK_LISTS.test(family)) return;
  const isIndexed = (step: Step, index: number): boolean =>
    usesOf(own.parameter).some((use) => {
      const read = parentOf(use);
      const isOwn =
        t.isMemberExpression(read) &&
        (step.property
          ? lastName(read) === lastName(step.property)
          : t.isNumericLiteral(read.property, { value: index }));
      const outer = isOwn ? parentOf(read) : undefined;
      return (
        (t.isMemberExpression(outer) && t.isNumericLiteral(outer.property)) ||
        t.isArrayPattern((outer as t.VariableDeclarator | undefined)?.id)
      );
    });
  steps.forEach((step, index) => {
    const gives = draft.knowledge.gives(channelOf(step));
    if (gives & Gives.SeveralResults || (gives & Gives.UnknownResults && isIndexed(step, index)))
      refuse('several', step.node);
  });
}

/** An error that comes at once must keep the same steps from starting, and still be the first. */
function checkEarlyFailures({ draft }: Place, flow: Flow): void {
  const { gives } = draft.knowledge;
  const [failing, another] = failingAtOnce(flow, gives);
  if (!failing) return;
  const failsAfterAwait =
    draft.calls.some(({ node }) => contains(failing.node, node) && gives(node) & Gives.AtOnce) ||
    draft.flows.some(({ call }) => contains(failing.node, call));
  const mayBeOvertaken = TASK_LISTS.test(flow.family) ? another : failsAfterAwait;
  if (mayBeOvertaken || stopsOthers(failing)) refuse('failsAtOnce', failing.node);
}

function awaitLibrary({ draft }: Place, { call, length, holder, steps }: Flow, replacement: Code): Code {
  for (const step of steps)
    if (draft.knowledge.gives(channelOf(step)) & Gives.OddError) refuse('oddError', step.node);
  draft.awaitsLibrary = true;
  const args = call.arguments.slice(0, length).map((arg) => (arg === holder ? replacement : arg));
  return [call.callee, '(', joined(args), ')'];
}

export function lowerSideBySide(place: Place, flow: Flow): Statement[] {
  const { draft, own, isTail, host } = place;
  const { call, name, family, steps } = flow;
  const [collection] = call.arguments;
  const at = call.start!;
  const isEach = family.startsWith('each');
  const isOnlyAwaited = !own.wants && /^(map|series|parallel)$/.test(family);
  checkResults(place, flow);
  const tasks = steps.map((step) => taskOf(place, step, !isEach && !isOnlyAwaited));
  checkEarlyFailures(place, flow);
  const finish = (promise: Code): Statement[] =>
    isEach
      ? [simple(at, 'await ', promise), ...own.give([], call.end!, isTail)]
      : own.await(promise, at, isTail);

  if (!TASK_LISTS.test(family)) {
    const [{ fn, arrow }] = tasks;
    const isTight = !t.isTSAsExpression(collection);
    if (/^(each|map)$/.test(name) && isTight && isArray(collection))
      return finish(['Promise.all(', collection, '.map(', arrow ?? fn, '))']);
    return finish(awaitLibrary(place, flow, fn));
  }
  const hasKeys = t.isObjectExpression(collection);
  if (name === 'parallel' && tasks.every((task) => task.promise)) {
    const all = ['Promise.all(', listOf('[]', tasks, (task) => task.promise!), ')'];
    if (!hasKeys || !own.wants) return finish(all);
    const reads = own.wants === 1 && readsByKey(place, steps);
    if (reads) {
      draft.drop(own.parameter);
      for (const use of usesOf(own.parameter)) draft.translated.add(use);
      const declares = steps.map(({ property, node }, index) =>
        draft.introduce(lastName(property)!, parentOf(node)!, host, reads[index]),
      );
      return [{ ...simple(at, 'const [', joined(declares), '] = await ', all), declares }];
    }
  }
  const keyed = ({ step, fn }: Task): Code => (step.property ? [step.property.key, ': ', fn] : fn);
  return finish(awaitLibrary(place, flow, listOf(hasKeys ? '{}' : '[]', tasks, keyed)));
}
