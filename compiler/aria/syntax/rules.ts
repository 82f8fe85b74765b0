/** What the grammar allows but the language forbids. The messages are those of the original interpreter. */
import type { Span } from "../../diagnostics/diagnostic.js";
import type { Declaration, Expression, Member, Parameter, Place } from "../ast.js";
import type { Cursor } from "./cursor.js";

export function checkParameters(cursor: Cursor, parameters: readonly Parameter[]): void {
  const seen = new Set<string>();
  let optional = false;
  for (const { name, fallback } of parameters) {
    if (seen.has(name.text)) {
      cursor.report(
        name.span,
        `argument name '${name.text}' is already defined for this function`,
        "rename one of them",
      );
    } else if (optional && fallback === undefined) {
      const hint = `give '${name.text}' a default value, or move it before the parameters that have one`;
      cursor.report(name.span, "argument without a default value follows argument with default value", hint);
    }
    seen.add(name.text);
    optional ||= fallback !== undefined;
  }
}

export function checkVariables(cursor: Cursor, declarations: readonly Declaration[]): void {
  for (const { name } of declarations) {
    if (name.text === "true" || name.text === "false") {
      cursor.report(name.span, `identifier is reserved: '${name.text}'`, "choose another name");
    }
  }
}

export function checkTypeValues(cursor: Cursor, declarations: readonly Declaration[]): void {
  for (const { annotation } of declarations) {
    if (annotation !== undefined) {
      cursor.report(annotation.span, "struct members do not support type hints", "remove the annotation");
    }
  }
}

/** Returns the target if it can be assigned to. */
export function checkPlace(cursor: Cursor, target: Expression): Place | undefined {
  if (target.kind === "name" || target.kind === "attribute" || target.kind === "index") return target;
  const message =
    target.kind === "writes" ? "attempt to read a write-only value" : "attempt to modify a read-only value";
  cursor.report(target.span, message, "only a variable, 'x.name' or 'x[index]' can be assigned to");
  return undefined;
}

export function checkAssignmentCount(cursor: Cursor, span: Span, targets: number, values: number): void {
  if (targets === values) return;
  const hint =
    values === 1 ? "give one value for each target; a list is not unpacked" : "give one value for each target";
  cursor.report(span, `attempted to write to ${targets} values, but ${values} were provided`, hint);
}

export function checkJump(cursor: Cursor, keyword: "break" | "continue", span: Span): void {
  if (cursor.inLoop) return;
  const hint = `'${keyword}' must be inside a loop of the same function`;
  cursor.report(span, "flow control statement not permitted in current context", hint);
}

/** `head` covers the declaration up to its parameters. */
export function checkOperator(cursor: Cursor, member: Extract<Member, { kind: "operator" }>, head: Span): void {
  const { operator, reverse } = member;
  const declared = member.routine.parameters.length;
  const binary = operator !== "u-" && operator !== "()" && operator !== "[]" && operator !== "[]=";
  const wanted = binary ? 1 : 0;
  if ((binary || operator === "u-") && declared !== wanted) {
    const hint =
      operator === "-" && declared === 0
        ? "negation is 'operator u-()'"
        : "the receiver is 'this', and is not declared";
    cursor.report(
      head,
      `operator ${operator} accepts exactly ${wanted} arguments, but ${declared} were declared`,
      hint,
    );
  } else if (operator === "[]=" && declared === 0) {
    const hint = "declare the indices and then the value";
    cursor.report(head, "operator []= accepts at least 1 arguments, but 0 were declared", hint);
  } else if (reverse && (!binary || operator === "==")) {
    cursor.report(head, `${operator} cannot be reversed`, "remove 'reverse'");
  }
}
