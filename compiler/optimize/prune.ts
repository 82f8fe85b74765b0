/** Whole-program clean-ups: writes that nothing reads, and checks after calls that cannot fail. */
import type { Field } from "../ir/atoms.js";
import { callees } from "../ir/call-graph.js";
import { forEachValue, type Procedure, type Value } from "../ir/graph.js";
import { keepSuccessor } from "./simplify.js";

/** The fields that some code reads. No other field needs room. */
export function loadedFields(procedures: Iterable<Procedure>): Set<Field> {
  const loaded = new Set<Field>();
  for (const procedure of procedures) {
    forEachValue(procedure, ({ operation }) => {
      if (operation.kind === "load") loaded.add(operation.field.root);
    });
  }
  return loaded;
}

/** Gives the procedures that it changed. */
export function removeDeadWrites(procedures: readonly Procedure[], open: boolean): Procedure[] {
  const loaded = loadedFields(procedures);
  const isNeeded = ({ root }: Field): boolean =>
    loaded.has(root) || (root.role === "attribute" ? root.owner.reflective : open);
  const isDead = ({ operation }: Value): boolean =>
    (operation.kind === "store" && !isNeeded(operation.field)) ||
    (operation.kind === "include" && !operation.holder.root.reflective);
  return procedures.filter((procedure) => {
    let changed = false;
    for (const block of procedure.blocks) {
      changed ||= block.body.some(isDead);
      block.body = block.body.filter((value) => !isDead(value));
      for (const value of block.body) {
        const { operation } = value;
        if (operation.kind !== "new" || operation.fields.every(isNeeded)) continue;
        value.args = value.args.filter((_, at) => isNeeded(operation.fields[at]));
        value.operation = { ...operation, fields: operation.fields.filter(isNeeded) };
        changed = true;
      }
    }
    return changed;
  });
}

/** Removes the checks after the calls for which `mayFail` is false, and says whether there were any. */
export function removeChecks({ blocks }: Procedure, mayFail: (callee: Procedure) => boolean): boolean {
  const needless = blocks.filter(({ exit, body }) => {
    const operation = exit === "check" ? body[body.length - 1].operation : undefined;
    return operation?.kind === "call" && !mayFail(operation.target);
  });
  for (const block of needless) keepSuccessor(block, 0);
  return needless.length > 0;
}

/** The procedures that can end with an exception. A recursion that only passes failures on has none to pass. */
export function failingProcedures(procedures: readonly Procedure[]): Set<Procedure> {
  const failing = new Set<Procedure>();
  const callers = new Map(procedures.map((procedure): [Procedure, Procedure[]] => [procedure, []]));
  for (const procedure of procedures.filter(({ blocks }) => blocks.some(({ exit }) => exit === "unwind"))) {
    for (const callee of callees(procedure)) callers.get(callee)?.push(procedure);
    forEachValue(procedure, ({ operation }) => {
      if (operation.kind === "raise" || operation.kind === "callIndirect") failing.add(procedure);
    });
  }
  for (const procedure of failing) for (const caller of callers.get(procedure) ?? []) failing.add(caller);
  return failing;
}
