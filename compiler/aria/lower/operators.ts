/** Binary operators and conditions. The kernel has one function for each operator. */
import type { Span } from "../../diagnostics/diagnostic.js";
import { choose, FALSE, hold, is, not, sequence, TRUE, using } from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import { BOOL_KINDS } from "../../ir/kinds.js";
import { PRIMITIVES } from "../../ir/primitives.js";
import type { BinaryOperator, Expression, OverloadableOperator } from "../ast.js";
import type { Scope } from "./context.js";
import { lowerExpression } from "./expressions.js";
import { lowerAnnotation } from "./names.js";

interface Operator {
  /** What follows `_op_impl_` in the name of the method that overloads it, and of its reverse. */
  readonly method: string;
  readonly reverse?: string;
  readonly kernel?: string;
}

const symmetric = (method: string, kernel: string): Operator => ({ method, reverse: `r${method}`, kernel });

const OPERATORS: Readonly<Record<OverloadableOperator, Operator>> = {
  "+": symmetric("add", "__add"),
  "-": symmetric("sub", "__subtract"),
  "*": symmetric("mul", "__multiply"),
  "/": symmetric("div", "__divide"),
  "%": symmetric("rem", "__remainder"),
  "<<": symmetric("lshift", "__shiftLeft"),
  ">>": symmetric("rshift", "__shiftRight"),
  "&": symmetric("bwand", "__and"),
  "|": symmetric("bwor", "__or"),
  "^": symmetric("xor", "__xor"),
  "<": { method: "lt", reverse: "gt", kernel: "__less" },
  ">": { method: "gt", reverse: "lt", kernel: "__greater" },
  "<=": { method: "lteq", reverse: "gteq", kernel: "__lessOrEqual" },
  ">=": { method: "gteq", reverse: "lteq", kernel: "__greaterOrEqual" },
  "==": { method: "equals", kernel: "__equal" },
  "u-": { method: "neg" },
  "()": { method: "call" },
  "[]": { method: "read_index" },
  "[]=": { method: "write_index" },
};

const COMPARISONS: readonly BinaryOperator[] = ["==", "!=", "<", "<=", ">", ">=", "isa"];

/** A long run of operators is cut into pieces of this many, so that the IR stays shallow. */
const LONGEST_NEST = 16;

export function methodName(operator: OverloadableOperator, reverse = false): string {
  const { method, reverse: reversed } = OPERATORS[operator];
  return `_op_impl_${reverse ? (reversed ?? method) : method}`;
}

export function applyOperator(
  scope: Scope,
  left: Node,
  operator: Exclude<BinaryOperator, "&&" | "||">,
  right: Expression,
  span: Span,
): Node {
  if (operator === "!=") return not(applyOperator(scope, left, "==", right, span));
  if (operator !== "isa")
    return scope.kernel(OPERATORS[operator].kernel as string, [left, lowerExpression(scope, right)], span);
  const steps: Node[] = [];
  const value = hold(steps, left);
  const test = lowerAnnotation(scope, right, steps, span);
  return sequence([...steps, test(value)]);
}

/** With `tested`, the result must be a Bool. */
export function lowerBinary(
  scope: Scope,
  { first, rest, span }: Extract<Expression, { kind: "binary" }>,
  tested: boolean,
): Node {
  const needsBool = (next: number): boolean =>
    next < rest.length ? ["&&", "||"].includes(rest[next].operator) : tested;
  const lower = (operand: Expression, next: number): Node =>
    needsBool(next) ? lowerCondition(scope, operand, span) : lowerExpression(scope, operand);
  const steps: Node[] = [];
  let left = lower(first, 0);
  rest.forEach(({ operator, operand }, at) => {
    if (at % LONGEST_NEST === LONGEST_NEST - 1) left = hold(steps, left);
    if (operator === "&&") left = choose(left, lower(operand, at + 1), FALSE);
    else if (operator === "||") left = choose(left, TRUE, lower(operand, at + 1));
    else {
      left = applyOperator(scope, left, operator, operand, span);
      if (needsBool(at + 1) && !COMPARISONS.includes(operator)) left = truth(scope, left, span);
    }
  });
  return sequence([...steps, left]);
}

/** Lowers an expression that must be a Bool. A failure is reported at `span`. */
export function lowerCondition(scope: Scope, expression: Expression, span = expression.span): Node {
  if (expression.kind === "group") return lowerCondition(scope, expression.inner, span);
  if (expression.kind === "binary") return lowerBinary(scope, expression, true);
  const value = lowerExpression(scope, expression);
  return expression.kind === "prefix" && expression.operator === "!" ? value : truth(scope, value, span);
}

/** Whether an expression gives a Bool if it gives anything. */
export function isBoolean(expression: Expression): boolean {
  if (expression.kind === "prefix") return expression.operator === "!";
  if (expression.kind !== "binary") return false;
  const { operator, operand } = expression.rest[expression.rest.length - 1];
  return COMPARISONS.includes(operator) || ((operator === "&&" || operator === "||") && isBoolean(operand));
}

function truth(scope: Scope, value: Node, span: Span): Node {
  if (value.kind === "is" || value.kind === "has" || value === TRUE || value === FALSE) return value;
  if (value.kind === "primitive" && PRIMITIVES[value.name].result === "bool") return value;
  return using(value, (held) => choose(is(held, ...BOOL_KINDS), held, scope.kernel("__truth", [held], span)));
}
