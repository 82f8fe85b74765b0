/** Which values are still needed at each point of a procedure. */
import { type Block, forEachValue, type Procedure, type Value } from "../ir/graph.js";
import { representationOf } from "./representation.js";

/** Whether a value is a refinement that needs no place of its own, because reading its source costs nothing more. */
export function isView({ operation, args, type }: Value): boolean {
  if (operation.kind !== "refine") return false;
  const [from, to] = [representationOf(args[0].type), representationOf(type)];
  return from === to || (from === "boxed" && to === "ref");
}

/** The value whose place holds this one, or undefined if it is known without a place. */
export function homeOf(value: Value): Value | undefined {
  let home = value;
  while (isView(home)) home = home.args[0];
  const placeless =
    home.operation.kind === "site" || home.operation.kind === "cache" || representationOf(home.type) === "none";
  return placeless ? undefined : home;
}

/** Exact ranges can take values times blocks. Once they add up to this many blocks, only short ones are followed. */
const EXACT_BUDGET = 500_000;
const SHORT_RANGE = 64;

export class Liveness {
  /** The values whose ranges were too long to follow. They count as needed everywhere, and are in none of the sets. */
  readonly lasting = new Set<Value>();
  /** By block index. A block's own phis are not among those that enter it. */
  readonly entering: Value[][];
  private readonly leaving: Value[][];
  private budget = EXACT_BUDGET;

  constructor(procedure: Procedure) {
    const { blocks, parameters, entry } = procedure;
    this.entering = blocks.map(() => []);
    this.leaving = blocks.map(() => []);
    const ranges = new Map<Value, { readonly home: Block; readonly within: Block[]; readonly atEnd: Block[] }>();
    const define = (value: Value, home: Block): void => void ranges.set(value, { home, within: [], atEnd: [] });
    for (const parameter of parameters) define(parameter, entry);
    forEachValue(procedure, define);
    const rangeOf = (value: Value): ReturnType<typeof ranges.get> => ranges.get(homeOf(value) ?? value);
    for (const block of blocks) {
      for (const { args } of block.phis)
        args.forEach((input, from) => rangeOf(input)?.atEnd.push(block.predecessors[from]));
      for (const value of block.body)
        if (!isView(value)) for (const argument of value.args) rangeOf(argument)?.within.push(block);
      if (block.operand !== undefined) rangeOf(block.operand)?.within.push(block);
    }
    for (const [value, { home, within, atEnd }] of ranges) {
      if (homeOf(value) === value) this.spread(value, home, within, atEnd);
    }
  }

  /** Walks from the uses of one value back to its definition. */
  private spread(value: Value, home: Block, within: Block[], atEnd: readonly Block[]): void {
    const joined: Value[][] = [];
    const join = (set: Value[]): void => {
      set.push(value);
      joined.push(set);
    };
    const leave = (block: Block): void => {
      if (this.leaving[block.index].at(-1) === value) return;
      join(this.leaving[block.index]);
      within.push(block);
    };
    atEnd.forEach(leave);
    for (let block = within.pop(); block !== undefined; block = within.pop()) {
      if (block === home || this.entering[block.index].at(-1) === value) continue;
      join(this.entering[block.index]);
      block.predecessors.forEach(leave);
      if (--this.budget < 0 && joined.length > 2 * SHORT_RANGE) {
        for (const set of joined) set.pop();
        this.lasting.add(value);
        return;
      }
    }
  }

  /**
   * Goes through a block backwards. `visit` sees what is needed after each operation, and the operands that it is the
   * last to use. Gives what is needed before the first one.
   */
  scan(block: Block, visit: (value: Value, after: ReadonlySet<Value>, dying: readonly Value[]) => void): Set<Value> {
    const live = new Set(this.leaving[block.index]);
    const last = block.operand && homeOf(block.operand);
    if (last !== undefined && !this.lasting.has(last)) live.add(last);
    for (let at = block.body.length - 1; at >= 0; at--) {
      const value = block.body[at];
      if (isView(value)) continue;
      const dying = value.args
        .map(homeOf)
        .filter((home): home is Value => home !== undefined && !live.has(home) && !this.lasting.has(home));
      visit(value, live, dying);
      live.delete(value);
      for (const home of dying) live.add(home);
    }
    return live;
  }
}
