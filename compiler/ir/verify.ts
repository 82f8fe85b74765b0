/** Checks the invariants of the typed IR, so that a broken pass is caught where it ran. */
import { Dominators } from "./flow.js";
import { type Block, forEachValue, type Procedure, type Value } from "./graph.js";
import { printProcedure } from "./print.js";

const SUCCESSORS = { jump: 1, branch: 2, check: 2, return: 0, unwind: 0, restart: 0, unreachable: 0 } as const;

export function verifyProcedure(procedure: Procedure): void {
  const require = (holds: boolean, block: Block, invariant: string): void => {
    if (!holds) throw new Error(`in b${block.index}, ${invariant}\n${printProcedure(procedure)}`);
  };
  const dominators = new Dominators(procedure);
  const homes = new Map<Value, Block>();
  forEachValue(procedure, (value, block) => homes.set(value, block));
  const defined = new Set(procedure.parameters);
  const reaches = (value: Value, block: Block): boolean => {
    const home = homes.get(value);
    if (home === undefined) return defined.has(value) || ["constant", "site", "cache"].includes(value.operation.kind);
    return dominators.dominates(home, block);
  };
  for (const block of procedure.blocks) {
    const { predecessors, successors, phis, body, exit, operand } = block;
    require(successors.length === SUCCESSORS[exit], block, "the exit does not fit the successors");
    require(successors.every((next) => next.predecessors.includes(block)), block, "a successor does not know it");
    require(predecessors.every((last) => last.successors.includes(block)), block, "a predecessor does not lead to it");
    require(successors.length < 2 ||
      successors.every((next) => next.predecessors.length === 1), block, "an edge is critical");
    require(predecessors.every(
      (last) => last.index < block.index || dominators.dominates(block, last),
    ), block, "a loop has two entries");
    require(exit !== "check" ||
      ["call", "callIndirect"].includes(body.at(-1)?.operation.kind ?? ""), block, "a check follows no call");
    for (const phi of phis) {
      const fits =
        phi.args.length === predecessors.length && phi.args.every((input, at) => reaches(input, predecessors[at]));
      require(fits, block, "a phi does not fit the predecessors");
      defined.add(phi);
    }
    const available = (value: Value): boolean =>
      reaches(value, block) && (homes.get(value) !== block || defined.has(value));
    for (const value of body) {
      require(value.args.every(available), block, "a value is used where it is not defined");
      defined.add(value);
    }
    require(operand === undefined || available(operand), block, "the exit uses a value that is not defined");
  }
}
