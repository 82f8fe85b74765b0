/** The shape of a procedure's control flow: block order, dominators and loops. Nothing here recurses. */
import type { Block, Procedure } from "./graph.js";

/**
 * Puts the reachable blocks in reverse postorder, and cuts the edges from all others. Of two successors, one that is
 * in `early` comes first.
 */
export function sortBlocks(procedure: Procedure, early?: ReadonlySet<Block>): void {
  const reached = new Set<Block>([procedure.entry]);
  const order: Block[] = [];
  const path = [procedure.entry];
  const progress = [0];
  while (path.length > 0) {
    const block = path[path.length - 1];
    // Later successors are visited first, so that earlier ones come first in the result.
    const { successors } = block;
    const step = progress[progress.length - 1]++;
    const successor = early?.has(successors[1]) === true ? successors.at(step) : successors.at(-1 - step);
    if (successor === undefined) {
      order.push(block);
      path.pop();
      progress.pop();
    } else if (!reached.has(successor)) {
      reached.add(successor);
      path.push(successor);
      progress.push(0);
    }
  }
  procedure.blocks = order.reverse();
  procedure.blocks.forEach((block, index) => {
    block.index = index;
    if (block.predecessors.every((predecessor) => reached.has(predecessor))) return;
    const live = block.predecessors.map((predecessor) => reached.has(predecessor));
    for (const phi of block.phis) phi.args = phi.args.filter((_, at) => live[at]);
    block.predecessors = block.predecessors.filter((_, at) => live[at]);
  });
}

export function isLoopHeader(block: Block): boolean {
  return block.predecessors.some((predecessor) => predecessor.index >= block.index);
}

/** The blocks that only run on the way to a failure. */
export function coldBlocks({ blocks }: Procedure): Set<Block> {
  const cold = new Set<Block>();
  for (const block of blocks) {
    const [first] = block.predecessors;
    const failed = block.predecessors.length === 1 && first.exit === "check" && first.successors[1] === block;
    const follows = block.predecessors.length > 0 && block.predecessors.every((predecessor) => cold.has(predecessor));
    if ((failed || follows) && !block.body.some(({ operation }) => operation.kind === "catch")) cold.add(block);
  }
  for (const block of blocks.toReversed()) {
    if (block.exit !== "return" && block.successors.every((successor) => cold.has(successor))) cold.add(block);
  }
  return cold;
}

export class Dominators {
  /** By block index. The entry is its own parent. */
  readonly parents: Block[] = [];
  readonly children: Block[][];
  private readonly entered: Int32Array;
  /** How many blocks each block dominates. */
  readonly sizes: Int32Array;

  constructor({ blocks }: Procedure) {
    this.children = blocks.map(() => []);
    this.parents[0] = blocks[0];
    const passed = new Int32Array(blocks.length);
    // In a reducible graph, back edges do not change dominators, so one pass is enough.
    for (const block of blocks.slice(1)) {
      const forward = block.predecessors.filter((predecessor) => predecessor.index < block.index);
      const parent = this.meet(forward, block.index, passed);
      this.parents[block.index] = parent;
      this.children[parent.index].push(block);
    }
    this.sizes = new Int32Array(blocks.length).fill(1);
    for (let at = blocks.length - 1; at > 0; at--) this.sizes[this.parents[at].index] += this.sizes[at];
    this.entered = new Int32Array(blocks.length);
    for (const block of blocks) {
      let next = this.entered[block.index] + 1;
      for (const child of this.children[block.index]) {
        this.entered[child.index] = next;
        next += this.sizes[child.index];
      }
    }
  }

  /** The nearest common dominator. A climb stops where an earlier one has passed, so many blocks take linear time. */
  private meet(blocks: readonly Block[], stamp: number, passed: Int32Array): Block {
    let [common] = blocks;
    for (let block of blocks) {
      while (block !== common && passed[block.index] !== stamp) {
        if (block.index > common.index) {
          passed[block.index] = stamp;
          block = this.parents[block.index];
        } else {
          common = this.parents[common.index];
        }
      }
    }
    return common;
  }

  dominates(above: Block, below: Block): boolean {
    const distance = this.entered[below.index] - this.entered[above.index];
    return distance >= 0 && distance < this.sizes[above.index];
  }
}

export interface Loop {
  readonly header: Block;
  /** In reverse postorder, with those of inner loops. */
  readonly blocks: Block[];
  parent: Loop | undefined;
}

export class Loops {
  /** Inner loops come before the loops around them. */
  readonly all: Loop[] = [];
  /** By block index. */
  readonly innermost: (Loop | undefined)[];

  constructor({ blocks }: Procedure) {
    this.innermost = blocks.map(() => undefined);
    for (const header of blocks.filter(isLoopHeader).reverse()) {
      const members = new Set([header]);
      for (const latch of header.predecessors) if (latch.index >= header.index) members.add(latch);
      for (const member of members) {
        if (member !== header) for (const predecessor of member.predecessors) members.add(predecessor);
      }
      const loop: Loop = { header, blocks: [...members].sort((a, b) => a.index - b.index), parent: undefined };
      for (const member of members) {
        const inner = (this.innermost[member.index] ??= loop);
        if (inner !== loop && inner.header === member) inner.parent ??= loop;
      }
      this.all.push(loop);
    }
  }

  contains(loop: Loop, block: Block): boolean {
    let around = this.innermost[block.index];
    while (around !== undefined && around !== loop) around = around.parent;
    return around === loop;
  }

  depth(block: Block): number {
    let depth = 0;
    for (let loop = this.innermost[block.index]; loop !== undefined; loop = loop.parent) depth++;
    return depth;
  }
}
