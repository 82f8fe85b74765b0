/** Escape analysis: an object that is only ever read and written, never stored or passed, becomes plain values. */
import { type Field, isLookedUp } from "../ir/atoms.js";
import { type Block, forEachValue, type Procedure, Value } from "../ir/graph.js";
import type { Types } from "../ir/types.js";
import { becomeAlias, isImmutable } from "./fold.js";
import { Reconstruction } from "./reconstruct.js";

/** The field that a value reads or writes, if that is all it does with its first argument. */
function accessed({ operation }: Value): Field | undefined {
  if (operation.kind !== "load" && operation.kind !== "store") return undefined;
  const field = operation.field.root;
  return isLookedUp(field) ? undefined : field;
}

export function replaceObjects(procedure: Procedure, types: Types): boolean {
  const split = splitLoadsOfPhis(procedure);
  const contained = new Map<Value, Map<Field, Reconstruction>>();
  forEachValue(procedure, (value) => {
    if (value.operation.kind === "new") contained.set(value, new Map());
  });
  if (contained.size === 0) return split;
  forEachValue(procedure, (value) => {
    for (let at = accessed(value) === undefined ? 0 : 1; at < value.args.length; at++) contained.delete(value.args[at]);
  });
  for (const { operand } of procedure.blocks) if (operand !== undefined) contained.delete(operand);
  if (contained.size === 0) return split;

  forEachValue(procedure, (value) => {
    const field = accessed(value);
    const variables = contained.get(value.args[0]);
    if (field !== undefined && variables?.has(field) === false) variables.set(field, new Reconstruction(field.type));
  });
  const unresolved: [Value, Reconstruction, Block][] = [];
  for (const block of procedure.blocks) {
    block.body = block.body.filter((value) => {
      const { operation, args } = value;
      if (operation.kind === "new") {
        for (const [field, variable] of contained.get(value) ?? []) {
          variable.definitions.set(
            block,
            args[operation.fields.findIndex(({ root }) => root === field)] ?? types.value(null),
          );
        }
        return !contained.has(value);
      }
      const field = accessed(value);
      const variable = field === undefined ? undefined : contained.get(args[0])?.get(field);
      if (variable === undefined) return true;
      if (operation.kind === "store") {
        variable.definitions.set(block, args[1]);
        return false;
      }
      const latest = variable.definitions.get(block);
      if (latest === undefined) unresolved.push([value, variable, block]);
      else becomeAlias(value, latest);
      return true;
    });
  }
  for (const [load, variable, block] of unresolved) becomeAlias(load, variable.atStart(block));
  return true;
}

/** A slot of one of several objects that were just made is one of the values that they were made from. */
function splitLoadsOfPhis(procedure: Procedure): boolean {
  const homes = new Map<Value, Block>();
  for (const block of procedure.blocks) {
    for (const phi of block.phis)
      if (phi.args.every(({ operation }) => operation.kind === "new")) homes.set(phi, block);
  }
  if (homes.size === 0) return false;
  let changed = false;
  forEachValue(procedure, (load) => {
    const field = load.operation.kind === "load" ? load.operation.field.root : undefined;
    const home = field === undefined || !isImmutable(field) ? undefined : homes.get(load.args[0].plain);
    if (home === undefined || field === undefined) return;
    const inputs = load.args[0].plain.args.map(({ operation, args }) =>
      operation.kind === "new" ? args[operation.fields.findIndex(({ root }) => root === field)] : undefined,
    );
    if (!inputs.every((input) => input !== undefined)) return;
    const phi = new Value({ kind: "phi" }, inputs, field.type);
    home.phis.push(phi);
    becomeAlias(load, phi);
    changed = true;
  });
  return changed;
}

/** Delays each `new` over the stores that fill it, so that they need neither a barrier nor a zero written first. */
export function fuseInitialization(procedure: Procedure): void {
  for (const block of procedure.blocks) {
    const waiting = new Set<Value>();
    const body: Value[] = [];
    for (const value of block.body) {
      const field = value.operation.kind === "store" ? accessed(value) : undefined;
      const [object, stored] = value.args;
      for (const argument of field === undefined ? value.args : [stored])
        if (waiting.delete(argument)) body.push(argument);
      if (field !== undefined && waiting.has(object) && object.operation.kind === "new") {
        const { atom, fields } = object.operation;
        const kept = fields.map(({ root }) => root !== field);
        object.operation = { kind: "new", atom, fields: [...fields.filter((_, at) => kept[at]), field] };
        object.args = [...object.args.filter((_, at) => kept[at]), stored];
      } else if (value.operation.kind === "new") {
        waiting.add(value);
      } else {
        // A call that is checked must stay last.
        if (block.exit === "check" && value === block.body.at(-1))
          for (const made of waiting) if (waiting.delete(made)) body.push(made);
        body.push(value);
      }
    }
    block.body = body.concat([...waiting]);
  }
}
