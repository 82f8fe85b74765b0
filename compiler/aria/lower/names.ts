/** Reading, assigning and declaring variables, and checking their annotations. */
import type { Span } from "../../diagnostics/diagnostic.js";
import { closestSpelling } from "../../diagnostics/spelling.js";
import {
  ABSENT,
  assign,
  choose,
  constant,
  declare,
  FALSE,
  hold,
  is,
  read,
  sequence,
  TRUE,
  unless,
  using,
  variable,
  when,
} from "../../ir/build.js";
import type { Node, StaticObject } from "../../ir/core.js";
import { type Kind, KINDS } from "../../ir/kinds.js";
import type { Binder, Expression, Name } from "../ast.js";
import type { Annotation, ModuleVariable, Scope } from "./context.js";
import { lowerExpression } from "./expressions.js";
import { isPrivate } from "./prelude.js";

function moduleVariable(scope: Scope, name: string): ModuleVariable {
  const { module, program } = scope;
  const inKernel = isPrivate(name) && program.kernelVariables.has(name) && !module.mayHide(name);
  const found = (inKernel ? program.kernel : module).variable(name);
  found.usedByFunction ||= !scope.topLevel;
  return found;
}

/** The hidden variable that holds a module variable's annotation. */
export function annotationName(name: string): string {
  return `__annotation ${name}`;
}

export function readGlobal(scope: Scope, name: string, otherwise: Node = ABSENT): Node {
  return { kind: "readGlobal", global: moduleVariable(scope, name), otherwise };
}

/** Sets a module variable, without any check. */
export function writeGlobal(scope: Scope, name: string, value: Node, declaring: boolean): Node {
  const global = moduleVariable(scope, name);
  const ordinal = declaring ? scope.ordinal() : undefined;
  global.writtenInLoop ||= scope.loops.length > 0;
  if (ordinal !== undefined) scope.module.defined.add(name);
  return { kind: "writeGlobal", global, value, ordinal };
}

/** The builtin that an expression is sure to name. */
export function knownBuiltin(scope: Scope, expression: Expression): StaticObject | undefined {
  if (expression.kind !== "name") return undefined;
  const { text } = expression.name;
  const builtin = scope.program.builtins.get(text);
  return builtin === undefined || scope.local(text) !== undefined || scope.module.mayHide(text) ? undefined : builtin;
}

function unknownName(scope: Scope, { text, span }: Name): Node {
  const { module, program } = scope;
  if (module.library && isPrivate(text) && !module.mayHide(text) && !program.kernelVariables.has(text)) {
    throw new Error(`${span.file.path} uses '${text}', which the library does not declare`);
  }
  const declared = module.survey?.declared;
  if (!module.library && declared?.has(text) === false && !program.suggestions.has(text)) {
    const builtins = [...program.builtins.keys(), ...program.kernelVariables].filter((name) => !isPrivate(name));
    const near = closestSpelling(text, [...scope.localNames(), ...declared, ...builtins, "true", "false"]);
    if (near !== undefined && near !== text) program.suggestions.set(text, near);
  }
  return scope.kernel("__unknownName", [constant(text)], span);
}

export function readName(scope: Scope, name: Name): Node {
  const { program, module } = scope;
  const { text } = name;
  const local = scope.local(text);
  if (local !== undefined) return read(local.variable);
  if (text === "true" || text === "false") return text === "true" ? TRUE : FALSE;
  const known = program.builtins.get(text);
  let builtin = known === undefined ? undefined : constant(known);
  if (program.kernelVariables.has(text))
    builtin = { kind: "readGlobal", global: program.kernel.variable(text), otherwise: ABSENT };
  if (builtin !== undefined && !module.mayHide(text)) return builtin;
  return readGlobal(scope, text, builtin ?? unknownName(scope, name));
}

export function assignName(scope: Scope, name: Name, value: Node): Node {
  const { text, span } = name;
  const local = scope.local(text);
  if (local !== undefined) return assign(local.variable, checked(scope, value, local.annotation, span));
  return using(value, (held) => {
    const steps = [readGlobal(scope, text, unknownName(scope, name))];
    if (scope.module.mayAnnotate(text)) {
      const check = hold(steps, readGlobal(scope, annotationName(text)));
      steps.push(unless(is(check, "absent"), checked(scope, held, testAgainst(scope, check, span), span)));
    }
    return sequence([...steps, writeGlobal(scope, text, held, false)]);
  });
}

/** Stores a value where a name's value came from, without any check. */
export function storeName(scope: Scope, { text }: Name, value: Node): Node {
  const local = scope.local(text);
  if (local !== undefined) return assign(local.variable, value);
  return scope.module.mayDeclare(text) ? writeGlobal(scope, text, value, false) : ABSENT;
}

export function declareName(scope: Scope, { name, annotation }: Binder, value: Node): Node {
  if (scope.topLevel) return declareGlobal(scope, name, value, annotation);
  const steps: Node[] = [];
  const local = variable(name.text);
  steps.push(declare(local, value));
  const test = annotation === undefined ? undefined : lowerAnnotation(scope, annotation, steps);
  if (test !== undefined) steps.push(checked(scope, read(local), test, name.span));
  scope.addLocal(name.text, { variable: local, annotation: test });
  return sequence(steps);
}

export function declareGlobal(scope: Scope, { text, span }: Name, value: Node, annotation?: Expression): Node {
  if (!scope.module.mayAnnotate(text)) return writeGlobal(scope, text, value, true);
  const steps: Node[] = [];
  const held = hold(steps, value);
  const check = annotation === undefined ? ABSENT : hold(steps, lowerExpression(scope, annotation));
  steps.push(writeGlobal(scope, annotationName(text), check, true));
  if (annotation !== undefined) {
    const zero = when(is(readGlobal(scope, text), "absent"), writeGlobal(scope, text, constant(0n), false));
    steps.push(unless(testAgainst(scope, check, span)(held), sequence([zero, scope.unexpectedType(span)])));
  }
  return sequence([...steps, writeGlobal(scope, text, held, true)]);
}

function checked(scope: Scope, value: Node, annotation: Annotation | undefined, span: Span): Node {
  if (annotation === undefined) return value;
  return using(value, (held) => choose(annotation(held), held, scope.unexpectedType(span)));
}

function testAgainst(scope: Scope, check: Node, span: Span): Annotation {
  return (value) => ({ kind: "isa", value, check, site: scope.site(span) });
}

/** The kinds that pass an annotation made of predefined types and `|` alone. */
function knownKinds(scope: Scope, annotation: Expression): readonly Kind[] | undefined {
  if (annotation.kind === "group") return knownKinds(scope, annotation.inner);
  if (annotation.kind !== "binary") return knownBuiltin(scope, annotation)?.instances;
  if (annotation.rest.some(({ operator }) => operator !== "|")) return undefined;
  const members = [annotation.first, ...annotation.rest.map(({ operand }) => operand)].map((member) =>
    knownKinds(scope, member),
  );
  return members.includes(undefined)
    ? undefined
    : KINDS.filter((kind) => members.some((member) => member?.includes(kind)));
}

/** Evaluates an annotation into `steps`. */
export function lowerAnnotation(
  scope: Scope,
  annotation: Expression,
  steps: Node[],
  span = annotation.span,
): Annotation {
  const kinds = knownKinds(scope, annotation);
  if (kinds !== undefined) return (value) => is(value, ...kinds);
  return testAgainst(scope, hold(steps, lowerExpression(scope, annotation)), span);
}
