/**
 * Jump threading: where paths meet only to be told apart again, each goes straight to its side.
 *
 * This is what removes the `Maybe` between an inlined `next()` and its `for` loop. The path that made `Some` goes to
 * the loop's body, where the payload is then read from the very object that was just made.
 */
import { constantOf, restrict, type Type } from "../ir/atoms.js";
import { isLoopHeader, sortBlocks } from "../ir/flow.js";
import { foldPrimitive } from "../ir/fold.js";
import { Block, hasEffect, type Procedure, Value } from "../ir/graph.js";
import type { Types } from "../ir/types.js";
import { Reconstruction, type Redefined, repairUses } from "./reconstruct.js";

/** A block is copied at most twice, so this bounds the growth. */
const LONGEST_BLOCK = 6;

export function threadJumps(procedure: Procedure, types: Types): boolean {
  const candidates = procedure.blocks.filter(
    (block) =>
      block.exit === "branch" && block.phis.length > 0 && block.body.length <= LONGEST_BLOCK && !isLoopHeader(block),
  );
  const copied = new Map<Value, Redefined>();
  for (const block of candidates) {
    if (block.body.some(({ operation }) => hasEffect(operation))) continue;
    const outcomes = block.predecessors.map((_, from) => outcome(block, from, types));
    const sides = [true, false].map((side) => block.predecessors.filter((_, from) => outcomes[from] === side));
    sides.forEach((predecessors, side) => {
      if (predecessors.length > 0) copyFor(block, predecessors, side, copied);
    });
  }
  if (copied.size === 0) return false;
  sortBlocks(procedure);
  repairUses(procedure, copied);
  return true;
}

/** How the block's branch goes when it is entered from one predecessor. */
function outcome(block: Block, from: number, types: Types): boolean | undefined {
  const known = new Map<Value, Type>(block.phis.map((phi) => [phi, phi.args[from].type]));
  const typeOf = (value: Value): Type => known.get(value) ?? value.type;
  for (const value of block.body) {
    const { operation, args } = value;
    if (operation.kind === "refine") known.set(value, restrict(typeOf(args[0]), operation.accepted));
    if (operation.kind === "test") {
      const passing = restrict(typeOf(args[0]), operation.accepted).length;
      if (passing === 0 || passing === typeOf(args[0]).length) known.set(value, types.constant(passing > 0));
    }
    const folded = operation.kind === "primitive" ? foldPrimitive(operation.name, args.map(typeOf)) : undefined;
    if (folded !== undefined) known.set(value, types.constant(folded));
  }
  const constant = constantOf(typeOf(block.operand as Value));
  return typeof constant === "boolean" ? constant : undefined;
}

function copyFor(block: Block, predecessors: readonly Block[], side: number, copied: Map<Value, Redefined>): void {
  const copy = new Block();
  const copies = new Map<Value, Value>();
  const duplicate = (value: Value, args: Value[]): Value => {
    const twin = new Value(value.operation, args, value.type, value.origin);
    const entry = copied.get(value) ?? { home: block, variable: new Reconstruction(value.type) };
    entry.variable.definitions.set(block, value).set(copy, twin);
    copied.set(value, entry);
    copies.set(value, twin);
    return twin;
  };
  const positions = predecessors.map((predecessor) => block.predecessors.indexOf(predecessor));
  copy.phis = block.phis.map((phi) =>
    duplicate(
      phi,
      positions.map((at) => phi.args[at]),
    ),
  );
  copy.body = block.body.map((value) =>
    duplicate(
      value,
      value.args.map((argument) => copies.get(argument) ?? argument),
    ),
  );
  for (const predecessor of predecessors) {
    block.removePredecessor(predecessor);
    predecessor.end("jump", [copy]);
  }
  // The side becomes a meeting point, so the branch reaches it through a block of its own.
  const target = block.successors[side];
  const between = new Block();
  between.predecessors = [block];
  block.successors[side] = between;
  target.predecessors = [];
  between.end("jump", [target]);
  copy.end("jump", [target]);
}
