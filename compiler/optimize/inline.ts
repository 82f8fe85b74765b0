/** Inlining. Callees are optimised first, so their sizes here are what they really cost. */
import { coldBlocks, Loops, sortBlocks } from "../ir/flow.js";
import { Block, Procedure, Value } from "../ir/graph.js";
import { summarize, type Summary } from "./summary.js";

/** About the size of a call. Limits count operations and branches. */
const TINY = 4;
const SMALL = 12;
const HOT = 50;
/** For a callee that takes or gives an object that may then need no allocation. */
const UNLOCKING = 90;
const HOT_UNLOCKING = 260;
/** The most that a procedure may grow by being inlined into itself. */
const UNROLLED = 60;
const OPEN_HOT = 28;
/** A procedure stops taking in more than tiny callees once it has grown by this much and by its own size. */
const GROWTH = 2500;

export class Inliner {
  private room: number;
  private runs = 0;
  /** Members of the cycle that an earlier run inlined. Inlining them again would only go round it. */
  private readonly unrolled = new Set<Procedure>();

  constructor(
    private readonly procedure: Procedure,
    private readonly summaries: ReadonlyMap<Procedure, Summary>,
    private readonly open: boolean,
    /** The procedures that this one is in a recursion with. */
    private readonly cycle: ReadonlySet<Procedure>,
  ) {
    this.room = procedure.blocks.reduce((sum, { body }) => sum + body.length, GROWTH);
  }

  /** Inlines the calls that are there now, but not those that this brings in. */
  run(): boolean {
    const { procedure } = this;
    this.runs++;
    const calling = procedure.blocks.filter(({ body }) => body.some(({ operation }) => operation.kind === "call"));
    if (calling.length === 0) return false;
    const cold = coldBlocks(procedure);
    const loops = new Loops(procedure);
    const inlined: Value[] = [];
    // Where room is short, the deepest loops get it.
    const depths = new Map(calling.map((block) => [block, loops.depth(block)]));
    calling.sort((a, b) => (depths.get(b) as number) - (depths.get(a) as number));
    for (const block of calling) {
      const hot = procedure.hot || loops.innermost[block.index] !== undefined;
      const chosen = new Set(block.body.filter((value) => this.choose(value, hot, cold.has(block))));
      if (chosen.size > 0) expand(block, chosen);
      for (const call of chosen) inlined.push(call);
    }
    for (const { operation } of inlined) {
      if (operation.kind === "call" && this.cycle.has(operation.target)) this.unrolled.add(operation.target);
    }
    return inlined.length > 0;
  }

  private choose({ operation, args }: Value, hot: boolean, cold: boolean): boolean {
    if (operation.kind !== "call" || operation.target.outlined || this.unrolled.has(operation.target)) return false;
    const callee = this.summaries.get(operation.target);
    if (callee === undefined || callee.recursive) return false;
    if (callee.size <= TINY && callee.returns) return true;
    if (cold || !callee.returns) return false;
    const takesFresh = args.some((argument, at) => argument.plain.operation.kind === "new" && callee.contains[at]);
    let limit = hot ? HOT : SMALL;
    if (callee.loops) limit = SMALL;
    if (callee.givesFresh && !callee.loops) limit = UNLOCKING;
    if (takesFresh) limit = hot || callee.loops ? HOT_UNLOCKING : UNLOCKING;
    if (this.procedure.code.compact === true) limit = SMALL;
    if (this.open) limit = hot ? OPEN_HOT : TINY;
    // The kernel's fast paths must stay small enough to be inlined, and the slow paths that they bring in stay calls.
    const isFastPath = this.procedure.code.library && !this.procedure.indirect;
    if (this.open && (isFastPath || this.runs > 1)) limit = Math.min(limit, SMALL);
    if (callee.size > limit || (callee.size > this.room && !(hot && callee.size <= SMALL))) return false;
    this.room -= callee.size;
    return true;
  }
}

/** Inlines a small procedure into itself once, which halves its calls and spares them for its base case. */
export function unrollRecursion(procedure: Procedure, summaries: ReadonlyMap<Procedure, Summary>): boolean {
  const isSelfCall = ({ operation }: Value): boolean => operation.kind === "call" && operation.target === procedure;
  const calling = procedure.blocks.filter(({ body }) => body.some(isSelfCall));
  if (calling.length === 0) return false;
  const { size, loops } = summarize(procedure, true, summaries);
  if (loops || size * calling.flatMap(({ body }) => body.filter(isSelfCall)).length > UNROLLED) return false;
  const original = snapshot(procedure);
  for (const block of calling) expand(block, new Set(block.body.filter(isSelfCall)), original);
  return true;
}

function snapshot(procedure: Procedure): Procedure {
  const copy = new Procedure(procedure.id, procedure.code);
  copy.parameters = procedure.parameters;
  const call = new Value({ kind: "call", target: procedure }, procedure.parameters, procedure.result);
  const failed = new Block();
  failed.end("unwind");
  copyInto(copy.entry, call, procedure, failed).end("return", [], call.current);
  sortBlocks(copy);
  return copy;
}

/** `source` stands in for the procedure that the calls name. */
function expand(block: Block, chosen: ReadonlySet<Value>, source?: Procedure): void {
  const values = block.body;
  const ending = new Block();
  block.passExitTo(ending);
  block.body = [];
  let current = block;
  for (const value of values) {
    if (!chosen.has(value) || value.operation.kind !== "call") {
      current.body.push(value);
      continue;
    }
    const checked = ending.exit === "check" && value === values.at(-1);
    const failed = checked ? new Block() : undefined;
    current = copyInto(current, value, source ?? value.operation.target, failed);
    if (failed === undefined) continue;
    const [succeeded, handler] = ending.successors;
    succeeded.predecessors = [];
    handler.predecessors = [];
    current.end("jump", [succeeded]);
    failed.end("jump", [handler]);
    return;
  }
  ending.passExitTo(current);
}

/** Copies the callee's graph to the end of `start`, and gives the block in which the caller goes on. */
function copyInto(start: Block, call: Value, callee: Procedure, failed: Block | undefined): Block {
  const copies = new Map<Value, Value>(callee.parameters.map((parameter, at) => [parameter, call.args[at]]));
  const copyOf = (value: Value): Value => copies.get(value) ?? value;
  const duplicate = (value: Value): Value => {
    const copy = new Value(value.operation, value.args.map(copyOf), value.type, value.origin ?? call.origin);
    copies.set(value, copy);
    return copy;
  };
  const { entry, blocks } = callee;
  if (entry.exit === "return") {
    for (const value of entry.body) start.body.push(duplicate(value));
    call.replacement = copyOf(entry.operand as Value);
    return start;
  }

  const twins = blocks.map((block) => (block === entry ? start : new Block()));
  const after = new Block();
  const result = new Value({ kind: "phi" }, [], call.type);
  after.phis.push(result);
  call.replacement = result;
  blocks.forEach((block, at) => {
    const twin = twins[at];
    if (block !== entry) {
      twin.phis = block.phis.map(duplicate);
      twin.predecessors = block.predecessors.map(({ index }) => twins[index]);
    }
    for (const value of block.body) twin.body.push(duplicate(value));
    if (block.exit === "return") {
      result.args.push(copyOf(block.operand as Value));
      twin.end("jump", [after]);
    } else if (block.exit === "unwind") {
      if (failed !== undefined) twin.end("jump", [failed]);
    } else {
      twin.exit = block.exit;
      twin.operand = block.operand && copyOf(block.operand);
      twin.successors = block.successors.map(({ index }) => twins[index]);
    }
  });
  // Only now have the values that come round loops been copied.
  for (const block of blocks) for (const phi of block.phis) copyOf(phi).args = phi.args.map(copyOf);
  return after;
}
