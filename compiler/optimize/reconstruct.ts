import type { Type } from "../ir/atoms.js";
import { type Block, type Procedure, Value } from "../ir/graph.js";

/**
 * Puts a variable with several definitions into SSA form. It adds a phi at every meeting point that a lookup passes,
 * and leaves the needless ones to `simplify`. Every path to a lookup must pass a definition.
 */
export class Reconstruction {
  /** For each block that defines the variable, its last definition. */
  readonly definitions = new Map<Block, Value>();
  private readonly entering = new Map<Block, Value>();
  private readonly unfinished: [Block, Value][] = [];

  constructor(private readonly type: Type) {}

  atEnd(block: Block): Value {
    return this.definitions.get(block) ?? this.atStart(block);
  }

  atStart(block: Block): Value {
    const value = this.find(block);
    for (let next = this.unfinished.pop(); next !== undefined; next = this.unfinished.pop()) {
      const [merge, phi] = next;
      phi.args = merge.predecessors.map((predecessor) => this.definitions.get(predecessor) ?? this.find(predecessor));
    }
    return value;
  }

  private find(start: Block): Value {
    const passed: Block[] = [];
    let value: Value | undefined;
    for (let block = start; value === undefined; block = block.predecessors[0]) {
      passed.push(block);
      value = this.entering.get(block);
      if (value !== undefined) break;
      if (block.predecessors.length === 0) throw new Error("a variable is used where no definition reaches");
      if (block.predecessors.length === 1) {
        value = this.definitions.get(block.predecessors[0]);
      } else {
        value = new Value({ kind: "phi" }, [], this.type);
        block.phis.push(value);
        this.unfinished.push([block, value]);
      }
    }
    for (const block of passed) this.entering.set(block, value);
    return value;
  }
}

/** A value that has been given further definitions. */
export interface Redefined {
  readonly home: Block;
  readonly variable: Reconstruction;
  /** Other blocks in which the value itself is still the one that reaches. */
  readonly settled?: { has(block: Block): boolean };
}

/** Makes each use of a redefined value take the definition that reaches it. */
export function repairUses(procedure: Procedure, redefined: ReadonlyMap<Value, Redefined>): void {
  // Lookups add phis, whose arguments are right from the start.
  const phis = procedure.blocks.map((block) => [...block.phis]);
  procedure.blocks.forEach((block, at) => {
    const reaching = (value: Value): Value => {
      const entry = redefined.get(value);
      return entry === undefined || entry.home === block || entry.settled?.has(block) === true
        ? value
        : entry.variable.atStart(block);
    };
    for (const phi of phis[at]) {
      phi.args = phi.args.map((value, from) => redefined.get(value)?.variable.atEnd(block.predecessors[from]) ?? value);
    }
    for (const value of block.body) {
      if (value.args.some((argument) => redefined.has(argument))) value.args = value.args.map(reaching);
    }
    block.operand &&= reaching(block.operand);
  });
}
