/** Reading, declaring and assigning names. A binding that has not been declared yet holds `absent`. */
import { closestSpelling } from "../../diagnostics/spelling.js";
import {
  ABSENT,
  assign,
  choose,
  constant,
  declare,
  hold,
  is,
  own,
  read,
  sequence,
  unless,
  using,
  when,
} from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import type { Expression, Name, Of } from "../ast.js";
import { RUNTIME_FUNCTIONS } from "../library.js";
import { type Binding, isWritten, mayHoldString, type Reference, type Scope, visibleNames } from "../resolve/model.js";
import type { RoutineContext } from "./context.js";
import { lowerExpression } from "./expressions.js";
import { lowerFunction } from "./functions.js";

const CELL_VALUE = "value";

const setCell = (holder: Node, value: Node): Node => ({ kind: "setOwn", holder, name: constant(CELL_VALUE), value });

function newCell(context: RoutineContext, binding: Binding, value: Node): Node {
  const cell = context.variable(binding);
  const made = { ...context.call("allocate", [context.support.named("Cell")]), initializes: [CELL_VALUE] };
  return using(value, (held) => sequence([declare(cell, made), setCell(read(cell), held)]));
}

/** Makes room for the bindings that code may look at before they are declared. */
export function enterScope(context: RoutineContext, scope: Scope): Node[] {
  const declared = [...scope.bindings.values()].flat();
  return [...declared, ...declared.flatMap(({ twin }) => twin ?? [])].flatMap((binding) => {
    const storage = context.program.storage(binding);
    if (!binding.tested || storage === "global" || storage === "constant") return [];
    return storage === "cell" ? newCell(context, binding, ABSENT) : assign(context.variable(binding), ABSENT);
  });
}

/** The binding's value, or `otherwise` if it has not been declared. */
export function load(context: RoutineContext, binding: Binding, otherwise: () => Node): Node {
  const checked = (value: Node): Node =>
    binding.tested ? using(value, (held) => choose(is(held, "absent"), otherwise(), held)) : value;
  switch (context.program.storage(binding)) {
    case "constant":
      return lowerExpression(context, binding.value as Expression);
    case "global":
      return { kind: "readGlobal", global: context.program.global(binding, binding.name.text), otherwise: otherwise() };
    case "variable":
      return checked(read(context.variable(binding)));
    case "cell":
      return checked(own(read(context.variable(binding)), CELL_VALUE));
  }
}

function store(context: RoutineContext, binding: Binding, value: Node): Node {
  const storage = context.program.storage(binding);
  if (storage === "cell") return setCell(read(context.variable(binding)), value);
  if (storage === "variable") return assign(context.variable(binding), value);
  return { kind: "writeGlobal", global: context.program.global(binding, binding.name.text), value };
}

/** Gives the binding that a name declares its first value. */
export function bindName(context: RoutineContext, name: Name, value: Node): Node {
  const binding = context.resolution.bindings.get(name) as Binding;
  const { twin } = binding;
  if (twin === undefined) return bind(context, binding, value);
  const variant = lowerFunction(context, twin.value as Of<"function">, false);
  return sequence([bind(context, binding, value), bind(context, twin, variant)]);
}

function bind(context: RoutineContext, binding: Binding, value: Node): Node {
  const { program, resolution } = context;
  const storage = program.storage(binding);
  if (storage === "global" && binding.scope === resolution.root && binding.certainty === "certain") {
    const global = program.global(binding, binding.name.text);
    return { kind: "writeGlobal", global, value, ordinal: program.ordinal(binding.time) };
  }
  if (storage === "global" || binding.tested) return store(context, binding, value);
  return storage === "cell" ? newCell(context, binding, value) : declare(context.variable(binding), value);
}

function referenceOf({ resolution }: RoutineContext, name: Name): Reference {
  return resolution.references.get(name) as Reference;
}

function undeclared(context: RoutineContext, name: Name): Node {
  const { scope, candidates } = referenceOf(context, name);
  const { text, span } = name;
  if (candidates.some(isWritten)) return context.call("notYetDeclared", [constant(text)], span);
  const near = closestSpelling(text, [...visibleNames(scope), ...RUNTIME_FUNCTIONS.keys(), "true", "false", "nil"]);
  let hint = near === undefined ? "" : `did you mean '${near}'?`;
  if (RUNTIME_FUNCTIONS.has(text)) hint = `'${text}' can only be called; (x) -> ${text}(x) is a value that calls it`;
  return context.refuse(`'${text}' is not declared`, span, hint);
}

export function readName(context: RoutineContext, name: Name): Node {
  const { candidates } = referenceOf(context, name);
  const from = (at: number): Node =>
    at < candidates.length ? load(context, candidates[at], () => from(at + 1)) : undeclared(context, name);
  return from(0);
}

export function lowerDeclaration(context: RoutineContext, { name, value }: Of<"declare">): Node {
  const { candidates, sure } = referenceOf(context, name);
  const hint = "only parameters and loop variables can hide an outer name";
  const clash = (): Node => context[sure ? "refuse" : "fail"](`'${name.text}' is already declared`, name.span, hint);
  const check = (binding: Binding): Node => {
    const found = load(context, binding, () => ABSENT);
    return unless(is(found, "absent"), clash());
  };
  return using(lowerExpression(context, value), (held) =>
    sequence([...(sure ? [clash()] : candidates.map(check)), bindName(context, name, held), held]),
  );
}

export function lowerAssignment(context: RoutineContext, { name, index, value, span }: Of<"assign">): Node {
  const { candidates } = referenceOf(context, name);
  if (candidates.length === 0) return undeclared(context, name);

  // Which binding is meant is decided first, since evaluating the value can declare another.
  const steps: Node[] = [];
  const lookUp = (binding: Binding): Node =>
    candidates.length === 1 ? readName(context, name) : load(context, binding, () => ABSENT);
  const found = candidates.map((binding) => hold(steps, lookUp(binding)));
  const withMeant = (act: (binding: Binding, old: Node) => Node): Node =>
    candidates.length === 1
      ? act(candidates[0], found[0])
      : candidates.reduceRight(
          (rest, binding, at) => choose(is(found[at], "absent"), rest, act(binding, found[at])),
          undeclared(context, name),
        );
  const hint = "declare it with 'var' instead of 'let'";
  const requireMutable = ({ immutable }: Binding, held: Node): Node =>
    immutable
      ? context[candidates.length === 1 ? "refuse" : "fail"](`'${name.text}' cannot be assigned`, name.span, hint)
      : held;
  const old = hold(steps, withMeant(requireMutable));
  const assigned = hold(steps, lowerExpression(context, value));

  if (index === undefined) {
    const locked = hold(steps, context.call("locked", [old, assigned, constant(name.text)], span));
    steps.push(withMeant((binding) => (binding.immutable ? ABSENT : store(context, binding, locked))));
    return sequence([...steps, locked]);
  }
  const whole = hold(steps, context.call("setItem", [old, lowerExpression(context, index), assigned], span));
  const rebind = (binding: Binding): Node =>
    binding.immutable || !mayHoldString(binding) ? ABSENT : when(is(whole, "string"), store(context, binding, whole));
  return sequence([...steps, withMeant(rebind), whole]);
}
