/**
 * Loop peeling: the first round gets a copy of the loop's code, so that the later rounds can rely on it.
 *
 * After `sum = 0`, a loop that adds Floats then keeps `sum` as a raw Float. And in a loop over `grid[y][x]`, the check
 * and the load of `grid[y]` become redundant.
 */
import { isLookedUp, restrict } from "../ir/atoms.js";
import { Dominators, type Loop, Loops, sortBlocks } from "../ir/flow.js";
import { Block, type Procedure, Value } from "../ir/graph.js";
import { PRIMITIVES } from "../ir/primitives.js";
import { Reconstruction, type Redefined, repairUses } from "./reconstruct.js";
import { survives } from "./redundancy.js";
import { allWrites, type Summary } from "./summary.js";

/** In operations. */
const LARGEST_TO_NARROW = 400;
const LARGEST_TO_HOIST = 90;
const MOST_GROWTH = 1200;

export function peelLoops(procedure: Procedure, summaries: ReadonlyMap<Procedure, Summary>): boolean {
  const loops = new Loops(procedure).all;
  if (loops.length === 0) return false;
  const dominators = new Dominators(procedure);
  const outer = new Set(loops.map(({ parent }) => parent));
  const touched = new Set<Block>();
  const redefined = new Map<Value, Redefined>();
  let room = MOST_GROWTH;
  const chosen = loops.filter((loop) => {
    const values = loop.blocks.flatMap(({ body }) => body.filter(({ operation }) => operation.kind !== "refine"));
    if (values.length > Math.min(room, LARGEST_TO_NARROW) || loop.blocks.some((block) => touched.has(block)))
      return false;
    const hoists =
      !outer.has(loop) && values.length <= LARGEST_TO_HOIST && loadsSameItem(loop, values, dominators, summaries);
    if (!hoists && !narrows(loop)) return false;
    room -= values.length;
    for (const block of loop.blocks) touched.add(block);
    return true;
  });
  if (chosen.length === 0) return false;
  for (const loop of chosen) peel(loop, redefined);
  sortBlocks(procedure);
  repairUses(procedure, redefined);
  return true;
}

/** Whether some variable enters the loop as an Int and always comes round as a Float, or the reverse. */
function narrows({ header }: Loop): boolean {
  const entering = header.predecessors.findIndex(({ index }) => index < header.index);
  return header.phis.some(({ args }) =>
    args.every(
      ({ type }, from) =>
        from === entering ||
        (type.length === 1 &&
          ["int", "float"].includes(type[0].kind) &&
          restrict(args[entering].type, type, false).length > 0),
    ),
  );
}

function loadsSameItem(
  { header, blocks }: Loop,
  values: readonly Value[],
  dominators: Dominators,
  summaries: ReadonlyMap<Procedure, Summary>,
): boolean {
  const writes = allWrites(values, summaries);
  const latches = header.predecessors.filter(({ index }) => index >= header.index);
  const varying = new Set(blocks.flatMap(({ phis, body }) => [...phis, ...body]));
  for (const block of blocks.filter((one) => latches.every((latch) => dominators.dominates(one, latch)))) {
    for (const value of block.body) {
      const { operation, args } = value;
      if (args.some((argument) => varying.has(argument))) continue;
      const loads =
        (operation.kind === "load" || operation.kind === "loadItem") &&
        !isLookedUp(operation.field) &&
        survives(operation.field.root, writes);
      if (loads && operation.kind === "loadItem") return true;
      if (loads || (operation.kind === "primitive" && PRIMITIVES[operation.name].effect === "pure"))
        varying.delete(value);
    }
  }
  return false;
}

function peel({ header, blocks }: Loop, redefined: Map<Value, Redefined>): void {
  const twins = new Map(blocks.map((block) => [block, new Block()]));
  const twin = (block: Block): Block => twins.get(block) as Block;
  const copies = new Map<Value, Value>();
  const copyOf = (value: Value): Value => copies.get(value) ?? value;
  const entering = header.predecessors.findIndex((predecessor) => !twins.has(predecessor));
  for (const block of blocks) {
    const duplicate = (value: Value): Value => {
      const inputs =
        block === header && value.operation.kind === "phi" ? [value.args[entering]] : value.args.map(copyOf);
      const copy = new Value(value.operation, inputs, value.type, value.origin);
      const variable = new Reconstruction(value.type);
      variable.definitions.set(block, value).set(twin(block), copy);
      redefined.set(value, { home: block, variable, settled: twins });
      copies.set(value, copy);
      return copy;
    };
    twin(block).phis = block.phis.map(duplicate);
    twin(block).body = block.body.map(duplicate);
    if (block !== header) twin(block).predecessors = block.predecessors.map(twin);
  }

  // The copies of the back edges meet in a block that becomes the way into the loop.
  const second = new Block();
  const latches = header.predecessors.filter((_, from) => from !== entering);
  second.predecessors = latches.map(twin);
  for (const phi of header.phis) {
    const next = new Value(phi.operation, phi.args.filter((_, from) => from !== entering).map(copyOf), phi.type);
    second.phis.push(next);
    phi.args[entering] = next;
  }
  header.predecessors[entering].end("jump", [twin(header)]);
  header.predecessors[entering] = second;
  second.exit = "jump";
  second.successors = [header];

  for (const block of blocks) {
    const copy = twin(block);
    if (block !== header) block.phis.forEach((phi, at) => (copy.phis[at].args = phi.args.map(copyOf)));
    copy.exit = block.exit;
    copy.operand = block.operand && copyOf(block.operand);
    copy.successors = block.successors.map((successor, side) => {
      if (twins.has(successor)) return successor === header ? second : twin(successor);
      const [fromLoop, fromCopy] = [new Block(), new Block()];
      [fromLoop.predecessors, fromCopy.predecessors, successor.predecessors] = [[block], [copy], []];
      for (const way of [fromLoop, fromCopy]) way.end("jump", [successor]);
      block.successors[side] = fromLoop;
      return fromCopy;
    });
  }
}
