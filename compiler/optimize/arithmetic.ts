/** Uses the ranges of Ints to settle comparisons, bounds checks among them, and to pick cheaper divisions. */
import { hull, isWithin, SIZE } from "../analysis/intervals.js";
import type { ProgramRanges } from "../analysis/program-ranges.js";
import { isInt, Ranges } from "../analysis/ranges.js";
import { constantOf } from "../ir/atoms.js";
import type { Literal } from "../ir/core.js";
import { Dominators } from "../ir/flow.js";
import type { Block, Procedure, Value } from "../ir/graph.js";
import type { PrimitiveName } from "../ir/primitives.js";
import type { Types } from "../ir/types.js";

/** Also notes the range of the procedure's result in `known`, for its callers. */
export function applyRanges(procedure: Procedure, types: Types, known: ProgramRanges): boolean {
  const ranges = new Ranges(procedure, new Dominators(procedure), known);
  const results = procedure.blocks.flatMap((block) =>
    block.exit === "return" && block.operand !== undefined ? [ranges.at(block.operand, block)] : [],
  );
  if (results.length > 0 && procedure.result.every(({ kind }) => kind === "int"))
    known.results.set(procedure, results.reduce(hull));
  const changes: (() => void)[] = [];
  for (const block of procedure.blocks) {
    for (const value of block.body) {
      if (value.operation.kind !== "primitive") continue;
      const result = knownResult(ranges, value, value.operation.name, block);
      const cheaper =
        result === undefined ? cheaperDivision(ranges, value, value.operation.name, block, types) : undefined;
      if (result !== undefined) changes.push(() => (value.replacement = types.value(result)));
      if (cheaper !== undefined) changes.push(cheaper);
    }
  }
  for (const change of changes) change();
  return changes.length > 0;
}

function knownResult(ranges: Ranges, value: Value, name: PrimitiveName, block: Block): Literal | undefined {
  const [left, right] = value.args;
  if (name === "intLess") return ranges.isLess(left, right, block);
  if (name === "intBelow") return ranges.isBelow(left, right, block);
  if (name === "intEqual") return ranges.isEqual(left, right, block);
  if (!isInt(value)) return undefined;
  const { low, high } = ranges.at(value, block);
  return low === high ? low : undefined;
}

function cheaperDivision(
  ranges: Ranges,
  value: Value,
  name: PrimitiveName,
  block: Block,
  types: Types,
): (() => void) | undefined {
  if (name !== "intDivide" && name !== "intRemainder") return undefined;
  const [dividend, divisor] = value.args.map((operand) => ranges.at(operand, block));
  if (dividend.low < 0n || divisor.low < 0n) return undefined;
  const become =
    (cheaper: PrimitiveName, operand = value.args[1]) =>
    (): void => {
      value.operation = { kind: "primitive", name: cheaper };
      value.args = [value.args[0], operand];
    };
  const constant = constantOf(value.args[1].type);
  if (typeof constant === "bigint" && constant > 0n && (constant & (constant - 1n)) === 0n) {
    const bits = BigInt(constant.toString(2).length - 1);
    return name === "intDivide"
      ? become("intShiftRight", types.value(bits))
      : become("intAnd", types.value(constant - 1n));
  }
  return become(`${name}${isWithin(dividend, SIZE) && isWithin(divisor, SIZE) ? "Narrow" : "Unsigned"}`);
}
