/**
 * Turns a procedure's graph into wasm's nested blocks and loops, after Ramsey's "Beyond Relooper" (ICFP 2022).
 *
 * A block that is reached from one place is emitted there. Any other follows a wasm `block` that encloses all the
 * jumps to it, under the block that dominates it. What comes after a loop is also placed that way, outside the loop,
 * since engines treat all that is inside a `loop` as part of it.
 */
import binaryen from "binaryen";
import { coldBlocks, Dominators, isLoopHeader, Loops } from "../ir/flow.js";
import type { Block, Value } from "../ir/graph.js";
import { type Emitter, type Expression, FAILING } from "./emitter.js";
import { bankFor } from "./places.js";
import { homeOf } from "./liveness.js";
import { emitExpression, emitOperation } from "./operations.js";
import type { Place } from "./places.js";
import { representationOf } from "./representation.js";
import { findSwitch, type Switch } from "./switches.js";

const placeKey = ({ bank, number }: Place): string => `${bank} ${number}`;

export class Structurer {
  private readonly dominators: Dominators;
  private readonly loops: Loops;
  private readonly cold: ReadonlySet<Block>;
  /** For each block, those that follow its own code, and for a loop's header those that follow the loop. */
  private readonly followers = new Map<Block, Block[]>();
  private readonly exits = new Map<Block, Block[]>();
  private readonly switches = new Map<Block, Switch>();
  private readonly labelled = new Set<Block>();

  constructor(private readonly emitter: Emitter) {
    const { procedure } = emitter;
    this.dominators = new Dominators(procedure);
    this.loops = new Loops(procedure);
    this.cold = coldBlocks(procedure);
    const heads = this.findSwitches();
    for (const block of procedure.blocks.slice(1)) {
      if (heads.has(block)) continue;
      const dominator = this.dominators.parents[block.index];
      const parent = heads.get(dominator) ?? dominator;
      const isCase =
        this.switches.has(parent) && block.predecessors.length === 1 && block.predecessors[0] === dominator;
      let left: Block | undefined;
      for (
        let loop = this.loops.innermost[parent.index];
        loop !== undefined && !this.loops.contains(loop, block);
        loop = loop.parent
      ) {
        left = loop.header;
      }
      if (left === undefined && !isCase && block.predecessors.filter(({ index }) => index < block.index).length < 2)
        continue;
      const lists = left === undefined ? this.followers : this.exits;
      const list = lists.get(left ?? parent) ?? [];
      lists.set(left ?? parent, list);
      list.push(block);
      this.labelled.add(block);
    }
  }

  /** Gives, for each block that a switch makes needless, the block that holds the switch. */
  private findSwitches(): Map<Block, Block> {
    const { emitter, loops } = this;
    const heads = new Map<Block, Block>();
    const tried = new Set<Block>();
    for (const block of emitter.procedure.blocks) {
      if (tried.has(block)) continue;
      const isPlain = (next: Block): boolean =>
        loops.innermost[next.index] === loops.innermost[block.index] && next.predecessors.length === 1;
      const { run, found } = findSwitch(emitter, block, isPlain);
      for (const member of run) tried.add(member);
      if (found === undefined) continue;
      this.switches.set(block, found);
      for (const member of run.slice(1)) heads.set(member, block);
    }
    return heads;
  }

  /** Appends the code of a block and of all that it dominates. The longest part is done by iteration. */
  emitTree(first: Block, code: Expression[]): void {
    for (let block: Block | undefined = first; block !== undefined;) {
      const current: Block = block;
      block = isLoopHeader(current)
        ? this.enclose(this.exits.get(current), code, (inner) => this.emitLoop(current, inner))
        : this.emitBlock(current, code);
    }
  }

  private emitLoop(header: Block, code: Expression[]): undefined {
    const body: Expression[] = [];
    const rest = this.emitBlock(header, body);
    if (rest !== undefined) this.emitTree(rest, body);
    code.push(this.emitter.module.loop(`loop${header.index}`, this.emitter.sequence(body, binaryen.none)));
    return undefined;
  }

  /** Emits `first` inside one wasm block for each label. Gives the block whose code must come next, if any. */
  private enclose(
    labels: readonly Block[] = [],
    code: Expression[],
    first: (code: Expression[]) => Block | undefined,
  ): Block | undefined {
    if (labels.length === 0) return first(code);
    let inner: Expression[] = [];
    let next = first(inner);
    for (const label of labels) {
      if (next !== undefined) this.emitTree(next, inner);
      inner = [this.emitter.module.block(`block${label.index}`, inner, binaryen.none)];
      next = label;
    }
    code.push(inner[0]);
    return next;
  }

  private emitBlock(block: Block, outer: Expression[]): Block | undefined {
    return this.enclose(this.followers.get(block), outer, (code) => {
      const { emitter } = this;
      this.enter(block);
      if (emitter.effects.safepoints.has(block)) code.push(this.safepoint(block));
      const last = block.body.at(-1);
      const inline =
        block.exit === "branch" &&
        last === block.operand &&
        last?.mark === 1 &&
        ["test", "primitive"].includes(last.operation.kind);
      for (const value of inline ? block.body.slice(0, -1) : block.body) emitOperation(emitter, value, code);
      emitter.releaseScratch();
      const found = this.switches.get(block);
      if (found !== undefined) {
        const label = (target: Block): string => this.label(block, target) as string;
        code.push(emitter.module.switch(found.table.map(label), label(found.otherwise), found.index()));
        return undefined;
      }
      return this.emitExit(block, inline ? emitExpression(emitter, last) : undefined, code);
    });
  }

  private enter(block: Block): void {
    const { emitter } = this;
    emitter.hot = !this.cold.has(block) && (emitter.procedure.hot || this.loops.innermost[block.index] !== undefined);
  }

  private safepoint(block: Block): Expression {
    const { emitter } = this;
    const { module, unit } = emitter;
    const { before, top, after } = emitter.aroundCollection(block);
    const collection = emitter.sequence([
      ...before,
      emitter.callRuntime(unit.stress ? "collectUnderStress" : "collect", top),
      ...after,
    ]);
    return unit.stress ? collection : module.if(module.global.get("collectionWanted", binaryen.i32), collection);
  }

  private emitExit(block: Block, condition: Expression | undefined, code: Expression[]): Block | undefined {
    const { emitter } = this;
    const { module } = emitter;
    const { successors, operand } = block;
    const result = representationOf(emitter.procedure.result);
    switch (block.exit) {
      case "jump":
        this.copyToPhis(block, successors[0], code);
        return this.goTo(block, successors[0], code);
      case "branch":
        return this.branch(block, condition ?? emitter.get(operand as Value, "bool"), successors, code);
      case "check":
        // A callee that never returns needs no asking.
        if (successors[0].exit === "unreachable" && successors[0].body.length === 0)
          return this.goTo(block, successors[1], code);
        return this.branch(block, module.global.get(FAILING, binaryen.i32), successors.toReversed(), code);
      case "return":
        code.push(module.return(result === "none" ? undefined : emitter.get(operand as Value, result)));
        return undefined;
      case "unwind":
        code.push(module.return(result === "none" ? undefined : emitter.zero(result)));
        return undefined;
      case "restart":
        code.push(emitter.restart());
        return undefined;
      case "unreachable":
        code.push(module.unreachable());
        return undefined;
    }
  }

  private label(from: Block, to: Block): string | undefined {
    if (to.index <= from.index) return `loop${to.index}`;
    return this.labelled.has(to) ? `block${to.index}` : undefined;
  }

  private goTo(from: Block, to: Block, code: Expression[]): Block | undefined {
    const label = this.label(from, to);
    if (label === undefined) return to;
    code.push(this.emitter.module.br(label));
    return undefined;
  }

  private branch(block: Block, holds: Expression, sides: readonly Block[], code: Expression[]): Block | undefined {
    const { module } = this.emitter;
    const weight = (side: Block): number => (this.labelled.has(side) ? 0 : this.dominators.sizes[side.index]);
    const [taken, other] = weight(sides[0]) <= weight(sides[1]) ? sides : sides.toReversed();
    const condition = taken === sides[0] ? holds : module.i32.eqz(holds);
    const label = this.label(block, taken);
    if (label !== undefined) {
      code.push(module.br(label, condition));
    } else {
      const inner: Expression[] = [];
      this.emitTree(taken, inner);
      code.push(module.if(condition, this.emitter.sequence(inner, binaryen.none)));
    }
    return this.goTo(block, other, code);
  }

  /** The copies happen as if at once: one whose target another still has to read goes through a scratch local. */
  private copyToPhis(from: Block, to: Block, code: Expression[]): void {
    const { emitter } = this;
    const { places } = emitter.places;
    const at = to.predecessors.indexOf(from);
    const copies = to.phis.flatMap((phi) => {
      const [target, home] = [places.get(phi), homeOf(phi.args[at])];
      const source = home && placeKey(places.get(home) as Place);
      if (target === undefined) return [];
      const idle = source === placeKey(target) && representationOf((home as Value).type) === representationOf(phi.type);
      return idle ? [] : [{ phi, target: placeKey(target), source }];
    });
    const lastReads = new Map(copies.map(({ source }, position) => [source, position]));
    const delayed: Expression[] = [];
    copies.forEach(({ phi, target }, position) => {
      const representation = representationOf(phi.type);
      const input = emitter.get(phi.args[at], representation);
      if ((lastReads.get(target) ?? -1) <= position) {
        code.push(emitter.set(phi, input));
        return;
      }
      const scratch = emitter.scratch(bankFor(representation));
      code.push(scratch.set(input));
      delayed.push(emitter.set(phi, scratch.get()));
    });
    for (const copy of delayed) code.push(copy);
  }
}
