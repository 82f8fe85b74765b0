import type { Span } from "../../diagnostics/diagnostic.js";
import { ABSENT, call, choose, constant, has, hold, invoke, is, not, sequence, slot, using } from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import { hiddenName } from "../../ir/kinds.js";
import type { Expression } from "../ast.js";
import { type Scope, storedName } from "./context.js";
import { lowerIntrinsic } from "./intrinsics.js";
import { knownBuiltin, readName } from "./names.js";
import { lowerBinary, lowerCondition, methodName } from "./operators.js";
import { lowerWriteattr, lowerWrites } from "./places.js";
import { lowerClosure } from "./routines.js";
import { leaveFunction } from "./statements.js";

type Of<K extends Expression["kind"]> = Extract<Expression, { kind: K }>;

/** A longer list that is not all literals is filled item by item, so that its items are not all live at once. */
const LONGEST_LIST = 32;

/** `initializes` names attributes that are written to the value before anything else sees it. */
export function lowerExpression(scope: Scope, expression: Expression, initializes: readonly string[] = []): Node {
  const lower = (part: Expression): Node => lowerExpression(scope, part);
  switch (expression.kind) {
    case "int":
    case "float":
    case "string":
      return constant(expression.value);
    case "name":
      return readName(scope, expression.name);
    case "group":
      return lower(expression.inner);
    case "list":
      return lowerList(scope, expression.items.map(lower), expression.span);
    case "lambda":
      return lowerClosure(scope, expression.routine, undefined, expression.span);
    case "prefix":
      if (expression.operator === "!") return not(lowerCondition(scope, expression.operand, expression.span));
      return negate(scope, lower(expression.operand), expression.span);
    case "binary":
      return lowerBinary(scope, expression, false);
    case "conditional":
      return choose(lowerCondition(scope, expression.test), lower(expression.then), lower(expression.otherwise));
    case "fallback":
      return unwrap(scope, expression.value, expression.span, () => lower(expression.otherwise));
    case "propagate":
      return unwrap(scope, expression.target, expression.at, (failure) => leaveFunction(scope, failure));
    case "force":
      return unwrap(scope, expression.target, expression.at, () =>
        failAssertion(scope, "force unwrap failed", expression.at),
      );
    case "attribute":
      return readAttribute(scope, lower(expression.target), expression);
    case "call":
      return lowerCall(scope, expression, initializes);
    case "index": {
      const steps: Node[] = [];
      const [target, ...indices] = [expression.target, ...expression.indices].map((part) => stable(steps, lower(part)));
      return sequence([...steps, callIndexer(scope, "[]", target, indices, expression.at)]);
    }
    case "case":
      return lowerCase(scope, expression);
    case "writes":
      return lowerWrites(scope, expression, initializes);
    case "sigil":
      return scope.kernel("__sigil", [lower(expression.target), constant(expression.name.text)], expression.name.span);
  }
}

/** Like `hold`, for use within one expression, where no local can change. */
export function stable(steps: Node[], value: Node): Node {
  return value.kind === "read" ? value : hold(steps, value);
}

export function readAttribute(scope: Scope, value: Node, { name }: Of<"attribute">): Node {
  return { kind: "attribute", value, name: constant(storedName(name.text)), site: scope.site(name.span) };
}

/** The target and the arguments must be stable. */
export function callIndexer(
  scope: Scope,
  operator: "[]" | "[]=",
  target: Node,
  args: readonly Node[],
  span: Span,
): Node {
  const name = methodName(operator);
  return choose(has(target, name), invoke(target, name, args, scope.site(span)), scope.unexpectedType(span));
}

export function failAssertion(scope: Scope, text: string, span: Span): Node {
  return scope.kernel("__fatal", [constant(`assertion failed: ${text}`)], span);
}

function negate(scope: Scope, operand: Node, span: Span): Node {
  if (operand.kind === "constant" && typeof operand.value === "number") return constant(-operand.value);
  if (operand.kind === "constant" && typeof operand.value === "bigint")
    return constant(BigInt.asIntN(64, -operand.value));
  return scope.kernel("__negate", [operand], span);
}

function lowerList(scope: Scope, items: readonly Node[], span: Span): Node {
  if (items.length <= LONGEST_LIST || items.every(({ kind }) => kind === "constant"))
    return { kind: "list", items, site: scope.site(span) };
  return using({ kind: "list", items: [] }, (list) =>
    sequence([...items.map((item) => scope.kernel("__push", [list, item])), list]),
  );
}

/** What `?`, `!` and `??` share. */
function unwrap(scope: Scope, operand: Expression, span: Span, failed: (failure: Node) => Node): Node {
  const { program } = scope;
  return using(scope.kernel("__tryView", [lowerExpression(scope, operand)], span), (value) =>
    choose(
      { kind: "isOneOf", value, cases: program.cases("Maybe::Some", "Result::Ok") },
      slot(value, "payload"),
      choose({ kind: "isOneOf", value, cases: program.cases("Maybe::None", "Result::Err") }, failed(value), value),
    ),
  );
}

function lowerCall(scope: Scope, expression: Of<"call">, initializes: readonly string[]): Node {
  const { callee, at } = expression;
  const special = lowerIntrinsic(scope, expression) ?? lowerWriteattr(scope, expression);
  if (special !== undefined) return special;
  const [subject, name] = expression.args;
  if (expression.args.length === 2 && name.kind === "string" && knownBuiltin(scope, callee)?.name === "hasattr") {
    return has(lowerExpression(scope, subject), name.value);
  }

  // The arguments run from right to left, and the callee last.
  const steps: Node[] = [];
  const args = expression.args
    .toReversed()
    .map((argument) => stable(steps, lowerExpression(scope, argument)))
    .reverse();
  const site = scope.site(at);
  if (callee.kind === "attribute") {
    const target = lowerExpression(scope, callee.target);
    return sequence([...steps, invoke(target, storedName(callee.name.text), args, site, scope.site(callee.name.span))]);
  }
  return sequence([...steps, { ...call(lowerExpression(scope, callee), args, site), initializes } as Node]);
}

/** The hidden attribute of an enum type that holds one of its cases. */
export function caseKey(name: string): string {
  return hiddenName(`::${name}`);
}

function lowerCase(scope: Scope, { target, name, payload }: Of<"case">): Node {
  const steps: Node[] = [];
  const value = payload === undefined ? ABSENT : stable(steps, lowerExpression(scope, payload));
  const makeValue = (found: Node): Node =>
    sequence([
      ...steps,
      { kind: "make", made: "enum", slots: { case: found, payload: value }, site: scope.site(name.span) },
    ]);
  const known = scope.program.kernelCases.get(`${knownBuiltin(scope, target)?.name ?? ""}::${name.text}`);
  if (known !== undefined && payload === undefined && known.slots.check === null) return constant(known.slots.value);
  if (payload !== undefined && known?.slots.check === scope.program.builtin("Any")) return makeValue(constant(known));

  const lookup = [lowerExpression(scope, target), constant(caseKey(name.text)), constant(name.text)];
  if (payload === undefined) return scope.kernel("__plainCase", lookup, name.span);
  return makeValue(scope.kernel("__payloadCase", [...lookup, value], name.span));
}

export const isPresent = (value: Node): Node => not(is(value, "absent"));
