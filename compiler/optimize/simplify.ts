/** The clean-up that every other pass relies on: folding, dead code, and the shape of control flow. */
import { constantOf, restrict } from "../ir/atoms.js";
import { isLoopHeader, sortBlocks } from "../ir/flow.js";
import {
  type Block,
  forEachValue,
  hasEffect,
  type Procedure,
  resolveArguments,
  resolveUses,
  Value,
} from "../ir/graph.js";
import type { Types } from "../ir/types.js";
import { foldValue } from "./fold.js";

export function simplify(procedure: Procedure, types: Types): void {
  for (let changed = true; changed;) {
    sortBlocks(procedure);
    const folded = foldBlocks(procedure, types);
    if (folded) sortBlocks(procedure);
    resolveUses(procedure);
    removeDeadValues(procedure);
    changed = reshape(procedure, types) || folded;
  }
}

/** Leaves a block that ends in a branch or a check with just this successor. */
export function keepSuccessor(block: Block, kept: number): void {
  block.successors[1 - kept].removePredecessor(block);
  block.successors = [block.successors[kept]];
  block.exit = "jump";
  block.operand = undefined;
}

function cutOff(block: Block, length: number): void {
  for (const successor of block.successors) successor.removePredecessor(block);
  block.body.length = length;
  block.end("unreachable");
}

/** Says whether anything changed that an earlier block could profit from, or that leaves blocks unreachable. */
function foldBlocks(procedure: Procedure, types: Types): boolean {
  let changed = false;
  for (const block of procedure.blocks) {
    if (block !== procedure.entry && block.predecessors.every(({ index }) => index >= block.index)) {
      cutOff(block, 0);
      continue;
    }
    if (block.phis.length > 0 && foldPhis(block, types) && block.predecessors.length > 1) changed = true;
    let kept = 0;
    for (const value of block.body) {
      resolveArguments(value);
      value.replacement ??= foldValue(value, types);
      if (value.replacement !== undefined) continue;
      if (value.type.length === 0 && !hasEffect(value.operation)) {
        cutOff(block, kept);
        changed = true;
        break;
      }
      block.body[kept++] = value;
    }
    block.body.length = kept;
    changed = foldExit(block) || changed;
  }
  return changed;
}

function foldPhis(block: Block, types: Types): boolean {
  const before = block.phis.length;
  block.phis = block.phis.filter((phi) => {
    resolveArguments(phi);
    const inputs = phi.args.filter((input) => input.plain !== phi);
    if (inputs.length === 0) return true;
    const families = new Set(inputs.flatMap(({ type }) => type.map(({ family }) => family)));
    if (families.size < phi.type.length) phi.type = phi.type.filter(({ family }) => families.has(family));
    const constant = constantOf(phi.type);
    if (constant !== undefined) {
      phi.replacement = types.value(constant);
      return false;
    }
    const { plain } = inputs[0];
    if (inputs.some((input) => input.plain !== plain)) return true;
    phi.args = [inputs.every((input) => input === inputs[0]) ? inputs[0] : plain];
    phi.operation = { kind: "refine", accepted: phi.type };
    block.body.unshift(phi);
    return false;
  });
  return block.phis.length < before;
}

function foldExit(block: Block): boolean {
  block.operand = block.operand?.current;
  if (block.exit !== "branch" || block.operand === undefined) return false;
  const { operation, args, type } = block.operand;
  if (operation.kind === "primitive" && operation.name === "not") {
    block.operand = args[0];
    block.successors.reverse();
    return foldExit(block);
  }
  const constant = constantOf(type);
  if (constant !== undefined) keepSuccessor(block, constant === true ? 0 : 1);
  return constant !== undefined;
}

/** Leaves the number of uses of each remaining value in its `mark`. */
export function removeDeadValues(procedure: Procedure): void {
  const pending: Value[] = [];
  forEachValue(procedure, (value) => {
    value.mark = 0;
    if (hasEffect(value.operation)) pending.push(value);
  });
  const use = (value: Value): void => {
    if (value.mark++ === 0 && value.args.length > 0 && !hasEffect(value.operation)) pending.push(value);
  };
  for (const { operand } of procedure.blocks) if (operand !== undefined) use(operand);
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) value.args.forEach(use);
  const isLive = (value: Value): boolean => value.mark > 0 || hasEffect(value.operation);
  for (const block of procedure.blocks) {
    if (!block.phis.every(isLive)) block.phis = block.phis.filter(isLive);
    if (!block.body.every(isLive)) block.body = block.body.filter(isLive);
  }
}

function reshape(procedure: Procedure, types: Types): boolean {
  let changed = false;
  for (const block of procedure.blocks) {
    while (block.exit === "jump" && absorbSuccessor(block)) changed = true;
  }
  for (const block of procedure.blocks) {
    if (block.exit === "branch" || block.exit === "check") changed = removeIdleBranch(block, types) || changed;
    else if (block.exit === "jump") changed = bypass(block) || changed;
  }
  return changed;
}

function absorbSuccessor(block: Block): boolean {
  const [next] = block.successors;
  if (next.predecessors.length > 1 || next.phis.length > 0) return false;
  for (const value of next.body) block.body.push(value);
  next.body = [];
  next.predecessors = [];
  next.passExitTo(block);
  return true;
}

/** Removes a branch whose sides do nothing but choose between the same values, or between true and false. */
function removeIdleBranch(block: Block, types: Types): boolean {
  const sides = block.successors;
  const dead = sides.findIndex(({ exit, body }) => exit === "unreachable" && body.length === 0);
  if (dead >= 0 && block.exit === "branch") {
    keepSuccessor(block, 1 - dead);
    return true;
  }
  if (block.exit !== "branch" || sides.some(({ exit, body }) => exit !== "jump" || body.length > 0)) return false;
  const [merge] = sides[0].successors;
  if (sides[1].successors[0] !== merge) return false;
  const [holds, fails] = sides.map((side) => merge.predecessors.indexOf(side));
  const differing = merge.phis.filter(({ args }) => args[holds] !== args[fails]);
  const isBool = ({ type }: Value): boolean => typeof constantOf(type) === "boolean";
  if (!differing.every(({ args }) => isBool(args[holds]) && isBool(args[fails]))) return false;
  const condition = block.operand as Value;
  if (restrict(condition.type, types.bool) !== condition.type) return false;
  for (const { args } of differing) {
    const inverted = args[holds] === types.value(false);
    args[holds] = inverted ? new Value({ kind: "primitive", name: "not" }, [condition], types.bool) : condition;
    if (inverted) block.body.push(args[holds]);
    args[holds].mark += 2;
  }
  keepSuccessor(block, 0);
  return true;
}

/** Leads the paths that meet in an otherwise empty block straight on to the next meeting point. */
function bypass(block: Block): boolean {
  const [next] = block.successors;
  if (block.body.length > 0 || block.predecessors.length < 2 || isLoopHeader(block) || isLoopHeader(next)) return false;
  const at = next.predecessors.indexOf(block);
  const passed = next.phis.map(({ args }) => args[at]);
  if (block.phis.some((phi) => phi.mark !== passed.filter((value) => value === phi).length)) return false;
  next.removePredecessor(block);
  block.predecessors.forEach((predecessor, from) => {
    predecessor.end("jump", [next]);
    next.phis.forEach((phi, i) => {
      const input = block.phis.includes(passed[i]) ? passed[i].args[from] : passed[i];
      input.mark++;
      phi.args.push(input);
    });
  });
  block.predecessors = [];
  block.phis = [];
  block.end("unreachable");
  return true;
}
