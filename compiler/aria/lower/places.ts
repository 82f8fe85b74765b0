/**
 * Assignments and write lists.
 *
 * Writing an attribute to a plain Int, Float, Bool or String makes a wrapped copy, which is stored back where the
 * value came from. The analysis drops that path wherever the value is known to be something else.
 */
import type { Span } from "../../diagnostics/diagnostic.js";
import { ABSENT, both, call, choose, constant, hold, is, primitive, sequence, using, when } from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import { BOOL_KINDS, HOLDER_KINDS } from "../../ir/kinds.js";
import type { Expression, Name, Place } from "../ast.js";
import { type Scope, storedName } from "./context.js";
import { callIndexer, lowerExpression, readAttribute } from "./expressions.js";
import { assignName, readName, storeName } from "./names.js";

/** A value, and the way to replace it where it was found. */
interface Origin {
  readonly value: Node;
  readonly replace: (value: Node) => Node;
}

export function setOwn(holder: Node, name: string, value: Node): Node {
  return { kind: "setOwn", holder, name: constant(storedName(name)), value };
}

function evaluate(scope: Scope, expression: Expression, steps: Node[]): Node {
  return hold(steps, lowerExpression(scope, expression));
}

function evaluateOrigin(scope: Scope, expression: Expression, steps: Node[]): Origin {
  if (expression.kind === "name" && !scope.module.library) {
    return { value: evaluate(scope, expression, steps), replace: (value) => storeName(scope, expression.name, value) };
  }
  if (expression.kind === "attribute" && !scope.module.library) {
    const holder = evaluate(scope, expression.target, steps);
    return {
      value: hold(steps, readAttribute(scope, holder, expression)),
      replace: (value) => when(is(holder, ...HOLDER_KINDS), setOwn(holder, expression.name.text, value)),
    };
  }
  if (expression.kind === "index" && !scope.module.library) {
    const [target, ...indices] = [expression.target, ...expression.indices].map((part) => evaluate(scope, part, steps));
    return {
      value: hold(steps, callIndexer(scope, "[]", target, indices, expression.at)),
      replace: (value) => callIndexer(scope, "[]=", target, [...indices, value], expression.at),
    };
  }
  return { value: evaluate(scope, expression, steps), replace: () => ABSENT };
}

function wrap(scope: Scope, { value, replace }: Origin, span: Span): Node {
  return using(scope.kernel("__wrap", [value], span), (wrapped) => sequence([replace(wrapped), wrapped]));
}

/** Something that can take attributes and stands for the value. */
export function asHolder(scope: Scope, value: Node, span: Span, replace: Origin["replace"] = () => ABSENT): Node {
  return choose(is(value, ...HOLDER_KINDS), value, wrap(scope, { value, replace }, span));
}

/** Evaluates the parts of the place, then the value, and writes. */
export function assignTo(scope: Scope, place: Place, lowerValue: () => Node): Node {
  const steps: Node[] = [];
  switch (place.kind) {
    case "name":
      return assignName(scope, place.name, lowerValue());
    case "attribute": {
      const { value: target, replace } = evaluateOrigin(scope, place.target, steps);
      const value = hold(steps, lowerValue());
      return sequence([...steps, setOwn(asHolder(scope, target, place.name.span, replace), place.name.text, value)]);
    }
    case "index": {
      const [target, ...indices] = [place.target, ...place.indices].map((part) => evaluate(scope, part, steps));
      const value = hold(steps, lowerValue());
      return sequence([...steps, callIndexer(scope, "[]=", target, [...indices, value], place.at)]);
    }
  }
}

export function lowerWrites(
  scope: Scope,
  { target, writes }: Extract<Expression, { kind: "writes" }>,
  later: readonly string[],
): Node {
  // An index write hands the object to a method, so only what comes before the first one initialises it.
  const seen = writes.findIndex(({ kind }) => kind === "index");
  const early = writes
    .slice(0, seen < 0 ? undefined : seen)
    .flatMap((write) => (write.kind === "attribute" ? [write.name.text] : []));
  const steps: Node[] = [];
  let object = hold(steps, lowerExpression(scope, target, [...early.map(storedName), ...(seen < 0 ? later : [])]));
  let wrapped = false;
  for (const write of writes) {
    if (write.kind === "index") {
      const args = [...write.indices, write.value].map((part) => evaluate(scope, part, steps));
      steps.push(callIndexer(scope, "[]=", object, args, write.at));
      continue;
    }
    const value = evaluate(scope, write.value, steps);
    if (!wrapped) object = hold(steps, asHolder(scope, object, write.name.span));
    wrapped = true;
    steps.push(setOwn(object, write.name.text, value));
  }
  return sequence([...steps, object]);
}

/** `writeattr(place, name, value)` stores a wrapped primitive back, like an assignment. Undefined for other calls. */
export function lowerWriteattr(
  scope: Scope,
  { callee, args, at }: Extract<Expression, { kind: "call" }>,
): Node | undefined {
  const name: Name | undefined = callee.kind === "name" ? callee.name : undefined;
  if (name?.text !== "writeattr" || args.length !== 3) return undefined;
  const steps: Node[] = [];
  const [value, attribute] = [args[2], args[1]].map((argument) => evaluate(scope, argument, steps));
  const origin = evaluateOrigin(scope, args[0], steps);
  const actual = hold(steps, readName(scope, name));
  const isBuiltin = both(
    is(actual, "function"),
    primitive("same", actual, constant(scope.program.builtin("writeattr"))),
  );
  const wraps = both(is(origin.value, "int", "float", "string", ...BOOL_KINDS), isBuiltin);
  const target = hold(steps, choose(wraps, wrap(scope, origin, at), origin.value));
  return sequence([...steps, call(actual, [target, attribute, value], scope.site(at))]);
}
