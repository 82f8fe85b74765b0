/** The last passes, which shape the typed IR for engines and would only get in the way of further analysis. */
import type { TypedProgram } from "../analysis/analysis.js";
import { ensure } from "../analysis/instance.js";
import { isInt } from "../analysis/ranges.js";
import { type Field, isLookedUp } from "../ir/atoms.js";
import { coldBlocks } from "../ir/flow.js";
import { type Block, forEachValue, type Procedure, Value } from "../ir/graph.js";
import { PRIMITIVES } from "../ir/primitives.js";
import type { Types } from "../ir/types.js";
import { fuseInitialization } from "./escape.js";
import { reachableProcedures } from "./optimize.js";
import { makeResumable } from "./resume.js";
import { keepSuccessor, simplify } from "./simplify.js";

/** Both sides of a choice are computed, so together they may hold only this many operations. */
const MOST_SPECULATED = 2;
const MOST_CHOICES = 2;

/** `tiering` says that the module may meet an engine that optimises a function only between its calls. */
export function finish(program: TypedProgram, tiering: boolean): void {
  const { types } = program;
  const caches = new Map<Field, Value>();
  for (const procedure of reachableProcedures(program)) {
    if (chooseWithoutBranches(procedure, types)) simplify(procedure, types);
    if (tiering && !procedure.hot && !procedure.indirect) makeResumable(procedure, types);
    fuseInitialization(procedure);
    forEachValue(procedure, ({ operation, args }) => {
      if ((operation.kind !== "load" && operation.kind !== "store") || !isLookedUp(operation.field)) return;
      args.push(ensure(caches, operation.field.root, () => new Value({ kind: "cache" }, [], types.int)));
    });
  }
}

function isCheap({ operation, args }: Value): boolean {
  return operation.kind === "primitive" && PRIMITIVES[operation.name].effect === "pure" && args.every(isInt);
}

/** A branch that only chooses between Ints, as in `a < b ? a : b`, often depends on data and is then mispredicted. */
function chooseWithoutBranches(procedure: Procedure, types: Types): boolean {
  const cold = coldBlocks(procedure);
  return (
    procedure.blocks.filter((block) => block.exit === "branch" && !cold.has(block) && convert(block, types)).length > 0
  );
}

function convert(block: Block, types: Types): boolean {
  const sides = block.successors;
  const [merge] = sides[0].successors;
  if (sides.some(({ exit, successors }) => exit !== "jump" || successors[0] !== merge)) return false;
  const speculated = sides.flatMap(({ body }) => body);
  const [holds, fails] = sides.map((side) => merge.predecessors.indexOf(side));
  const choices = merge.phis.filter(({ args }) => args[holds] !== args[fails]);
  if (speculated.length > MOST_SPECULATED || !speculated.every(isCheap) || choices.length > MOST_CHOICES) return false;
  if (!choices.every(({ args }) => isInt(args[holds]) && isInt(args[fails]))) return false;
  // The test stays next to its use, where engines fuse the two.
  const at =
    block.body.at(-1) === block.operand && !speculated.some(({ args }) => args.includes(block.operand as Value))
      ? -1
      : block.body.length;
  block.body.splice(at, 0, ...speculated);
  for (const side of sides) side.body = [];
  for (const { args } of choices) {
    args[holds] = new Value(
      { kind: "primitive", name: "chooseInt" },
      [block.operand as Value, args[holds], args[fails]],
      types.int,
    );
    block.body.push(args[holds]);
  }
  keepSuccessor(block, 0);
  return true;
}
