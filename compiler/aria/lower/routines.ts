/** Functions, lambdas and methods. */
import type { Span } from "../../diagnostics/diagnostic.js";
import { locate } from "../../diagnostics/source.js";
import {
  choose,
  constant,
  declare,
  deferBody,
  give,
  is,
  newFunction,
  read,
  sequence,
  staticFunction,
} from "../../ir/build.js";
import type { CoreFunction, Node, Variable } from "../../ir/core.js";
import type { Routine } from "../ast.js";
import { BRIDGE_MODULE } from "../library.js";
import { takes } from "./annotations.js";
import { type ModuleContext, Scope } from "./context.js";
import { lowerExpression } from "./expressions.js";
import { declareName } from "./names.js";
import { displayName, isPrivate } from "./prelude.js";
import { lowerBlock } from "./statements.js";

export interface Signature {
  /** Undefined for a lambda. */
  readonly name: string | undefined;
  readonly span: Span;
  /** The name of the parameter that comes before the declared ones. */
  readonly receiver?: "this" | "This";
  /** The type that it is a member of, for profilers. */
  readonly owner?: string;
  /** Whether it prints without its place. */
  readonly builtin?: boolean;
  /** The locals that it can capture. */
  readonly locals?: readonly string[];
}

function newCode(
  module: ModuleContext,
  routine: Routine,
  { name, span, receiver, owner, builtin, locals = [] }: Signature,
): CoreFunction {
  const names = [
    ...(receiver === undefined ? [] : [receiver]),
    ...routine.parameters.map((parameter) => parameter.name.text),
  ];
  if (routine.variadic) names.push("varargs");
  const parameters = names.map((text): Variable => ({ name: text, mutable: false, keepsConstant: isPrivate(text) }));
  const line = module.library ? 1 : locate(span.file, span.start).line;
  const place = `${span.file.path}:${line}`;
  const shown = name === undefined ? `<anon_f_${place}>` : displayName(name);
  module.program.arities.add(parameters.length);
  const code = newFunction({
    name: (owner === undefined ? "" : `${owner}.`) + (name ?? `lambda:${line}`),
    title: builtin === true ? `<function ${shown}>` : `<function ${shown} at ${place}>`,
    parameters,
    optional: routine.parameters.filter(({ fallback }) => fallback !== undefined).length,
    variadic: routine.variadic,
    onType: receiver === "This",
    site: module.library ? undefined : span,
  });
  if (module.program.options.exports !== undefined) {
    code.compact = module.loaded?.path === BRIDGE_MODULE;
    module.program.routines.set(code, routine);
    const isHidden = (type: string): boolean => module.mayHide(type) || names.includes(type) || locals.includes(type);
    code.description.slots.takes = takes(routine, receiver !== undefined, isHidden);
  }
  return code;
}

function lowerBody(scope: Scope, code: CoreFunction, routine: Routine): Node {
  const { parameters } = code;
  const first = parameters.length - routine.parameters.length - Number(routine.variadic);
  if (first > 0) scope.addLocal(parameters[0].name, { variable: parameters[0] });
  const steps = routine.parameters.map((parameter, at) => {
    const given = read(parameters[first + at]);
    const { fallback } = parameter;
    return declareName(
      scope,
      parameter,
      fallback === undefined ? given : choose(is(given, "absent"), lowerExpression(scope, fallback), given),
    );
  });
  if (routine.variadic) scope.addLocal("varargs", { variable: parameters[parameters.length - 1] });
  steps.push(lowerBlock(scope, routine.body), give(scope.program.unit));
  code.captureCount = scope.captures.length;
  return sequence([...scope.captures.map(({ to }, index) => declare(to, { kind: "capture", index })), ...steps]);
}

/** A function that sees no enclosing locals. */
export function lowerFunction(module: ModuleContext, routine: Routine, signature: Signature): CoreFunction {
  const code = newCode(module, routine, signature);
  const body = (): Node => lowerBody(new Scope(module, false), code, routine);
  if (module.library) return deferBody(code, body);
  code.body = body();
  return code;
}

/** The value of a lambda or `func` statement. */
export function lowerClosure(scope: Scope, routine: Routine, name: string | undefined, span: Span): Node {
  const { module } = scope;
  if (scope.once) return constant(staticFunction(lowerFunction(module, routine, { name, span })));
  const code = newCode(module, routine, { name, span, locals: scope.localNames() });
  const inner = new Scope(module, false, scope);
  code.body = lowerBody(inner, code, routine);
  return { kind: "closure", code, captures: inner.captures.map(({ from }) => read(from)) };
}
