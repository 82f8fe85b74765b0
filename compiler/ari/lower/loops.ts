/** `for`. Every form of it counts a position from one Int to another, except the one that never ends. */
import {
  ABSENT,
  assign,
  block,
  both,
  choose,
  constant,
  hold,
  is,
  leave,
  primitive,
  read,
  sequence,
  variable,
  when,
} from "../../ir/build.js";
import type { Label, Node } from "../../ir/core.js";
import type { Expression, Of } from "../ast.js";
import type { RoutineContext } from "./context.js";
import { lowerScoped } from "./control.js";
import { lowerExpression } from "./expressions.js";
import { bindName } from "./names.js";
import { lowerBinary } from "./operators.js";

const [ZERO, ONE] = [constant(0n), constant(1n)];

/** Gives the body of one round, for the key and the value of that round. */
type Round = (key: Node, value: Node) => Node;

export function lowerFor(context: RoutineContext, node: Of<"for">, used: boolean): Node {
  const steps: Node[] = [];
  const results = used ? hold(steps, { kind: "list", items: [], site: context.site(node.span) }) : ABSENT;
  const loop = block("exit", (exit) => {
    const round: Round = (key, value) =>
      block("next", (next) => {
        context.loops.push({ exit, next });
        const body = lowerScoped(context, node.body, used, bindVariables(context, node, key, value));
        context.loops.pop();
        return used ? context.call("__push", [results, body]) : body;
      });
    const { subject } = node;
    if (subject === undefined) return { kind: "loop", body: round(ABSENT, ABSENT), site: context.site(node.span) };
    const isRange = subject.kind === "binary" && subject.rest.at(-1)?.operator === "..";
    return isRange ? overRange(context, subject, exit, round) : overItems(context, node, subject, exit, round);
  });
  return sequence([...steps, loop, results]);
}

function bindVariables(
  context: RoutineContext,
  { variables, subject, span }: Of<"for">,
  key: Node,
  value: Node,
): Node[] {
  if (subject === undefined) return [];
  if (variables.length === 1) return [bindName(context, variables[0], value)];
  if (variables.length === 2) return [bindName(context, variables[0], key), bindName(context, variables[1], value)];
  return [context.refuse(`a 'for' takes one variable or two, not ${variables.length}`, span)];
}

/** Collections never shrink, so every position below the first length stays valid. */
function overItems(context: RoutineContext, { span }: Of<"for">, subject: Expression, exit: Label, round: Round): Node {
  const steps: Node[] = [];
  const items = hold(steps, context.call("enumerable", [lowerExpression(context, subject)], span));
  const count = hold(steps, context.call("size", [items]));
  const position = variable("position");
  const at = [items, read(position)];
  const body = sequence([
    choose(primitive("intLess", read(position), count), ABSENT, leave(exit)),
    round(context.call("keyAt", at), context.call("valueAt", at)),
    assign(position, primitive("intAdd", read(position), ONE)),
  ]);
  return sequence([...steps, assign(position, ZERO), { kind: "loop", body, site: context.site(span) }]);
}

/** A range of Ints is counted through. Only a range of characters, which has at most 36, is made into an Array. */
function overRange(context: RoutineContext, { first, rest, span }: Of<"binary">, exit: Label, round: Round): Node {
  const steps: Node[] = [];
  const left = hold(steps, lowerBinary(context, first, rest.slice(0, -1)));
  const right = hold(steps, lowerExpression(context, rest[rest.length - 1].operand));
  const [current, last, characters] = [variable("current"), variable("last"), variable("characters")];
  const counted = sequence([assign(characters, ABSENT), assign(current, left), assign(last, right)]);
  const listed = sequence([
    assign(characters, context.call("characterRange", [left, right], span)),
    assign(current, ZERO),
    assign(last, primitive("intSubtract", context.call("size", [read(characters)]), ONE)),
    when(primitive("intLess", read(last), ZERO), leave(exit)),
  ]);
  steps.push(choose(both(is(left, "int"), is(right, "int")), counted, listed));
  const start = hold(steps, read(current));
  const step = hold(steps, choose(primitive("intLess", read(last), start), constant(-1n), ONE));
  const index = primitive("intMultiply", primitive("intSubtract", read(current), start), step);
  const character = context.call("valueAt", [read(characters), read(current)]);
  const body = sequence([
    round(index, choose(is(read(characters), "absent"), read(current), character)),
    when(primitive("intEqual", read(current), read(last)), leave(exit)),
    assign(current, primitive("intAdd", read(current), step)),
  ]);
  return sequence([...steps, { kind: "loop", body, site: context.site(span) }]);
}
