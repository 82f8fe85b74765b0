/** Finds the procedures that can run many times, and so are worth more code to make them faster. */
import { constantOf } from "../ir/atoms.js";
import type { Component } from "../ir/call-graph.js";
import { coldBlocks, Loops } from "../ir/flow.js";
import type { Procedure } from "../ir/graph.js";
import { ensure } from "../analysis/instance.js";

export function markHot(order: readonly Component<Procedure>[]): void {
  const procedures = order.flatMap(({ members }) => members);
  // In the open mode, a method of the library counts as called wherever a method of its name is looked up.
  const methods = new Map<string, Procedure[]>();
  for (const procedure of procedures.filter(({ indirect }) => indirect)) {
    ensure(methods, procedure.code.name.split(".").at(-1) as string, () => []).push(procedure);
  }
  for (const { members, recursive } of order) {
    for (const procedure of members) procedure.hot ||= recursive || (procedure.indirect && !procedure.code.library);
  }

  const pending = new Set(procedures);
  const heat = (procedure: Procedure): void => {
    if (!procedure.hot) pending.add(procedure);
    procedure.hot = true;
  };
  for (const procedure of pending) {
    pending.delete(procedure);
    const loops = new Loops(procedure);
    if (!procedure.hot && loops.all.length === 0) continue;
    const cold = coldBlocks(procedure);
    for (const block of procedure.blocks) {
      if (cold.has(block) || (!procedure.hot && loops.innermost[block.index] === undefined)) continue;
      for (const { operation, args } of block.body) {
        if (operation.kind === "call") heat(operation.target);
        const name =
          operation.kind === "runtime" && operation.name === "findMethod" ? constantOf(args[1].type) : undefined;
        if (typeof name === "string") methods.get(name)?.forEach(heat);
      }
    }
  }
}
