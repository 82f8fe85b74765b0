/** Functions. Hints are checked in the callee by code that has no place, so that a report starts at the call. */
import { lineNumber } from "../../diagnostics/source.js";
import {
  ABSENT,
  assign,
  block,
  choose,
  constant,
  declare,
  deferBody,
  give,
  is,
  leave,
  newFunction,
  primitive,
  read,
  sequence,
  slot,
  unless,
  using,
  variable,
} from "../../ir/build.js";
import type { CoreFunction, Node } from "../../ir/core.js";
import type { Name, Of, Parameter } from "../ast.js";
import { takes } from "../exports.js";
import type { Scope } from "../resolve/model.js";
import { functionText } from "../syntax/function-text.js";
import { type ProgramContext, RoutineContext } from "./context.js";
import { lowerStatements } from "./control.js";
import { lowerExpression } from "./expressions.js";
import { bindName, enterScope } from "./names.js";

function scopeOf({ resolution }: ProgramContext, node: Of<"function">): Scope {
  return resolution.scopes.get(node.body) as Scope;
}

/** Without `used`, it is the variant that gives no result. */
export function lowerFunction(context: RoutineContext, node: Of<"function">, used: boolean): Node {
  const { program } = context;
  const code = codeOf(program, node, used);
  const captures = [...scopeOf(program, node).routine.captures].map((binding) => read(context.variable(binding)));
  // Functions cannot be compared, so one that captures nothing can be the same value each time.
  return captures.length === 0 ? constant(program.generate(code, () => code)) : { kind: "closure", code, captures };
}

function codeOf(program: ProgramContext, node: Of<"function">, used: boolean): CoreFunction {
  const known = used ? program.functions : program.variants;
  const found = known.get(node);
  if (found !== undefined) return found;
  const { parameters, variadic, span } = node;
  const { routine } = scopeOf(program, node);
  // Arguments are bound by position, so a default before a parameter without one is never used.
  const required = parameters.findLastIndex(({ fallback }) => fallback === undefined) + 1;
  const named = parameters.length - Number(variadic);
  const code = newFunction({
    name: program.functionNames.get(node) ?? `func:${lineNumber(span.file, span.start)}`,
    title: routine.library ? "fn" : functionText(node),
    parameters: parameters.map(({ name }) => variable(name.text)),
    optional: Math.max(named - required, 0),
    variadic,
    site: routine.library ? undefined : span,
  });
  code.captureCount = routine.captures.size;
  if (program.support.loader) code.description.slots.takes = takes(node);
  known.set(node, code);
  return deferBody(code, () => lowerBody(new RoutineContext(program, routine), node, code, used));
}

function lowerBody(context: RoutineContext, node: Of<"function">, code: CoreFunction, used: boolean): Node {
  const { parameters, variadic, result, body } = node;
  const exit = (value: Node): Node =>
    used ? give(checked(context, value, result, "the result")) : sequence([value, give(ABSENT)]);
  context.exits.push({ used, leave: exit });
  const captures = [...context.routine.captures].map((binding, index) =>
    declare(context.variable(binding), { kind: "capture", index }),
  );
  const bindings = parameters.map((parameter, at) => {
    const given = read(code.parameters[at]);
    const collects = variadic && at === parameters.length - 1;
    const value = collects ? remaining(context, parameter, given, at) : argument(context, parameter, given);
    return bindName(context, parameter.name, value);
  });
  const entry = enterScope(context, scopeOf(context.program, node));
  return sequence([...captures, ...entry, ...bindings, exit(lowerStatements(context, body, used))]);
}

function checked(context: RoutineContext, value: Node, hint: Name | undefined, what: string): Node {
  if (hint === undefined) return value;
  const rule = constant(`${what} must be ${/^[AEIOU]/i.test(hint.text) ? "an" : "a"} ${hint.text}`);
  return using(value, (held) =>
    choose(context.support.hasType(held, hint.text), held, context.call("wrongType", [held, rule])),
  );
}

function argument(context: RoutineContext, { name, hint, fallback }: Parameter, given: Node): Node {
  const value = fallback === undefined ? given : choose(is(given, "absent"), lowerExpression(context, fallback), given);
  return checked(context, value, hint, `the argument '${name.text}'`);
}

/** The value of a `...` parameter, which follows `before` others. */
function remaining(context: RoutineContext, { name, hint, fallback }: Parameter, given: Node, before: number): Node {
  const missing =
    fallback === undefined
      ? context.call("__wrongArgumentCount", [constant(BigInt(before + 1)), constant(BigInt(before))])
      : checked(context, lowerExpression(context, fallback), hint, `the default of '${name.text}'`);
  const length = slot(given, "length");
  const position = variable("position");
  const item: Node = { kind: "items", action: "get", args: [given, read(position)] };
  const checks = block("checked", (done) => ({
    kind: "loop",
    body: sequence([
      unless(primitive("intLess", read(position), length), leave(done)),
      checked(context, item, hint, `each argument of '${name.text}'`),
      assign(position, primitive("intAdd", read(position), constant(1n))),
    ]),
  }));
  const collected = hint === undefined ? given : sequence([assign(position, constant(0n)), checks, given]);
  return choose(primitive("intEqual", length, constant(0n)), missing, collected);
}
