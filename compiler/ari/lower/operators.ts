/** Infix operators. The support code has one function for each binary one. */
import type { Span } from "../../diagnostics/diagnostic.js";
import { closestSpelling } from "../../diagnostics/spelling.js";
import {
  ABSENT,
  assign,
  block,
  choose,
  constant,
  FALSE,
  hold,
  is,
  leave,
  not,
  read,
  sequence,
  TRUE,
  unless,
  using,
  variable,
  when,
} from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import { BOOL_KINDS } from "../../ir/kinds.js";
import type { BinaryOperator, Expression, Link, Name, Of } from "../ast.js";
import { CONVERSIONS } from "../library.js";
import type { RoutineContext } from "./context.js";
import { lowerExpression, truthOf } from "./expressions.js";
import { TYPE_NAMES } from "./support.js";

const FUNCTIONS: Readonly<Record<BinaryOperator, string>> = {
  "+": "__add",
  "-": "__subtract",
  "*": "__multiply",
  "/": "__divide",
  "%": "__remainder",
  "**": "power",
  "<<": "__shiftLeft",
  ">>": "__shiftRight",
  "&": "__and",
  "|": "__or",
  "..": "range",
  "==": "__equal",
  "!=": "__equal",
  "<": "__less",
  "<=": "__lessOrEqual",
  ">": "__greater",
  ">=": "__greaterOrEqual",
};

const COMPARISONS: readonly BinaryOperator[] = ["==", "!=", "<", "<=", ">", ">="];

/** A long run of operators is cut into pieces of this many, so that the IR stays shallow. */
const LONGEST_NEST = 16;

/** Whether an expression gives a Bool if it gives anything. */
export function givesBool(expression: Expression): boolean {
  if (expression.kind === "literal") return typeof expression.value === "boolean";
  if (expression.kind === "prefix") return expression.operator === "!";
  if (expression.kind === "binary") return COMPARISONS.includes(expression.rest[expression.rest.length - 1].operator);
  return expression.kind === "logical" || expression.kind === "is";
}

export function lowerBinary(context: RoutineContext, first: Expression, rest: readonly Link<BinaryOperator>[]): Node {
  const steps: Node[] = [];
  let left = lowerExpression(context, first);
  rest.forEach(({ operator, operand, span }, at) => {
    if (at % LONGEST_NEST === LONGEST_NEST - 1) left = hold(steps, left);
    left = context.call(FUNCTIONS[operator], [left, lowerExpression(context, operand)], span);
    if (operator === "!=") left = not(left);
  });
  return sequence([...steps, left]);
}

/**
 * An operand that decides the result may have any type. One that does not must be a Bool, but that is only checked
 * once everything to its right has been evaluated.
 */
export function lowerLogical(context: RoutineContext, { first, rest, span }: Of<"logical">): Node {
  const operands = [first, ...rest.map(({ operand }) => operand)];
  const values = operands.map((operand) => lowerExpression(context, operand));
  if (rest.length < LONGEST_NEST && operands.every(givesBool)) {
    return rest.reduceRight(
      (right, { operator }, at) =>
        operator === "&&" ? choose(values[at], right, FALSE) : choose(values[at], TRUE, right),
      values[rest.length],
    );
  }
  const [result, offender] = [variable("result"), variable("offender")];
  const requireBool = (value: Node): Node => unless(is(value, ...BOOL_KINDS), assign(offender, value));
  const evaluation = block("decided", (decided) => {
    const steps = rest.map(({ operator }, at) =>
      using(values[at], (value) => {
        const decides = operator === "&&" ? not(truthOf(context, value)) : truthOf(context, value);
        const decide = sequence([assign(result, constant(operator === "||")), leave(decided)]);
        return sequence([when(decides, decide), requireBool(value)]);
      }),
    );
    const last = hold(steps, values[rest.length]);
    return sequence([...steps, requireBool(last), assign(result, is(last, "true"))]);
  });
  const check = unless(is(read(offender), "absent"), context.call("notBool", [read(offender)], span));
  return sequence([assign(offender, ABSENT), evaluation, check, read(result)]);
}

export function lowerTypeTest(context: RoutineContext, value: Node, { text, span }: Name): Node {
  if (TYPE_NAMES.includes(text) && text !== "Placeholder") return context.support.hasType(value, text);
  const near = closestSpelling(text, TYPE_NAMES);
  return sequence([value, context.refuse(`'is' knows no type '${text}'`, span, near && `did you mean '${near}'?`)]);
}

export function lowerConversion(context: RoutineContext, value: Node, { text }: Name, span: Span): Node {
  const conversion = CONVERSIONS.get(text);
  if (conversion !== undefined) return context.call(conversion, [value], span);
  const hint = "it converts to String, Int, Float and Array";
  return sequence([value, context.refuse(`'as' cannot convert to '${text}'`, span, hint)]);
}
