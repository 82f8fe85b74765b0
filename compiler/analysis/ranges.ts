/**
 * The range of each Int in a procedure, and what the branches that lead to a block say about Ints there.
 *
 * In `i = 0; while i < n { ...; i += 1; }`, the test bounds `i` below the largest Int, so the sum cannot wrap, so `i` is
 * never negative. If `n` is a list's length, the test then also shows that `i` is a valid index.
 */
import { constantOf } from "../ir/atoms.js";
import { type Dominators, isLoopHeader } from "../ir/flow.js";
import type { Block, Procedure, Value } from "../ir/graph.js";
import { ensure } from "./instance.js";
import { ANY, hull, type Interval, isWithin, least, MAX, MIN, most, SIZE, TRANSFERS } from "./intervals.js";
import type { ProgramRanges } from "./program-ranges.js";

export type Relation = "<" | "<=" | ">" | ">=" | "==" | "!=" | "below";

/** That a value stands in a relation to another wherever `block` dominates. */
interface Fact {
  readonly block: Block;
  readonly relation: Relation;
  readonly other: Value;
}

/** Of the facts about one value, only this many that precede a block are looked at. */
const MOST_FACTS = 24;
/** The relation of left to right and of right to left, when the test holds and when it fails. */
const RELATIONS: Readonly<Record<string, readonly (Relation | undefined)[][] | undefined>> = {
  intLess: [
    ["<", ">"],
    [">=", "<="],
  ],
  intEqual: [
    ["==", "=="],
    ["!=", "!="],
  ],
  intBelow: [["below", undefined], []],
};

export function isInt({ type }: Value): boolean {
  return type.length === 1 && type[0].kind === "int";
}

export class Ranges {
  /** A value is missing while no path to it has been seen. */
  private readonly intervals = new Map<Value, Interval>();
  private readonly facts = new Map<Value, Fact[]>();
  private readonly defined = new Set<Value>();

  constructor(
    { blocks }: Procedure,
    private readonly dominators: Dominators,
    private readonly program: ProgramRanges,
  ) {
    for (const block of blocks) this.noteBranch(block);
    const ints = blocks.map(({ phis, body }) =>
      [...phis, ...body].filter((value) => isInt(value) && value.operation.kind !== "refine"),
    );
    for (const value of ints.flat()) this.defined.add(value);
    const loops = blocks.some(isLoopHeader);
    for (let changed = true; changed; changed &&= loops) {
      changed = false;
      for (const block of blocks) for (const value of ints[block.index]) changed = this.update(value, block) || changed;
    }
  }

  private noteBranch(block: Block): void {
    const parent = block.predecessors.at(0);
    const test = parent?.exit === "branch" ? parent.operand : undefined;
    if (test?.operation.kind !== "primitive") return;
    const relations = RELATIONS[test.operation.name]?.[parent?.successors.indexOf(block) ?? 0] ?? [];
    relations.forEach((relation, side) => {
      if (relation === undefined || test.args[side].operation.kind === "constant") return;
      ensure(this.facts, test.args[side].plain, () => []).push({ block, relation, other: test.args[1 - side].plain });
    });
  }

  /** Intervals only grow, and at the head of a loop they jump to the next of a few bounds, so this ends soon. */
  private update(value: Value, block: Block): boolean {
    const [before, found] = [this.intervals.get(value), this.evaluate(value, block)];
    if (found === undefined || (before !== undefined && isWithin(found, before))) return false;
    let after = before === undefined ? found : hull(before, found);
    if (before !== undefined && value.operation.kind === "phi" && isLoopHeader(block)) {
      const low = after.low === before.low ? after.low : ([0n, -1n].find((bound) => bound <= after.low) ?? MIN);
      const high =
        after.high === before.high
          ? after.high
          : ([SIZE.high >> 1n, SIZE.high].find((bound) => bound >= after.high) ?? MAX);
      after = { low, high };
    }
    this.intervals.set(value, after);
    return true;
  }

  private evaluate({ operation, args }: Value, block: Block): Interval | undefined {
    if (operation.kind === "phi") {
      const inputs = args.flatMap((input, from) => this.reaching(input, block.predecessors[from]) ?? []);
      return inputs.length === 0 ? undefined : inputs.reduce(hull);
    }
    if (operation.kind === "capacity") return SIZE;
    if (operation.kind === "load") return this.program.ofField(operation.field);
    if (operation.kind === "call") return this.program.results.get(operation.target) ?? ANY;
    const transfer = operation.kind === "primitive" ? TRANSFERS[operation.name] : undefined;
    if (transfer === undefined) return ANY;
    const [a, b] = [0, 1].map((at) => (at < args.length && isInt(args[at]) ? this.reaching(args[at], block) : ANY));
    return a && b && transfer(a, b);
  }

  private everywhere(value: Value): Interval | undefined {
    const constant = constantOf(value.type);
    if (typeof constant === "bigint") return { low: constant, high: constant };
    return this.defined.has(value) ? this.intervals.get(value) : (this.program.parameters.get(value) ?? ANY);
  }

  private factsAt(value: Value, block: Block): Fact[] {
    const all = this.facts.get(value) ?? [];
    const earlier = all.length > MOST_FACTS ? nearest(all, block) : all;
    return earlier.filter((fact) => this.dominators.dominates(fact.block, block));
  }

  /** Undefined if the value cannot reach the block, as far as is known. */
  private reaching(source: Value, block: Block, depth = 1): Interval | undefined {
    const value = source.plain;
    const interval = this.everywhere(value);
    if (interval === undefined || !this.facts.has(value)) return interval;
    let { low, high } = interval;
    for (const { relation, other } of this.factsAt(value, block)) {
      const bound = depth > 0 ? this.reaching(other, block, depth - 1) : this.everywhere(other);
      if (bound === undefined) return undefined;
      if (relation === "<" || relation === "<=") high = least(high, bound.high - (relation === "<" ? 1n : 0n));
      if (relation === ">" || relation === ">=") low = most(low, bound.low + (relation === ">" ? 1n : 0n));
      if (relation === "==") [low, high] = [most(low, bound.low), least(high, bound.high)];
      if (relation === "below" && bound.low >= 0n) [low, high] = [most(low, 0n), least(high, bound.high - 1n)];
      if (relation === "!=" && bound.low === bound.high) {
        if (low === bound.low) low++;
        if (high === bound.low) high--;
      }
    }
    return low <= high ? { low, high } : undefined;
  }

  /** The range of an Int while the block runs. */
  at(value: Value, block: Block): Interval {
    return this.reaching(value, block) ?? ANY;
  }

  private related(left: Value, right: Value, block: Block, ...relations: Relation[]): boolean {
    return this.factsAt(left.plain, block).some(
      ({ relation, other }) => other === right.plain && relations.includes(relation),
    );
  }

  /** Whether `left < right` while the block runs, if that is known. */
  isLess(left: Value, right: Value, block: Block): boolean | undefined {
    const [a, b] = [this.at(left, block), this.at(right, block)];
    if (a.high < b.low || this.related(left, right, block, "<")) return true;
    if (b.low >= 0n && this.related(left, right, block, "below")) return true;
    return a.low >= b.high || this.related(left, right, block, ">", ">=", "==") ? false : undefined;
  }

  /** Whether `left` is below `right` when both are read as unsigned. */
  isBelow(left: Value, right: Value, block: Block): boolean | undefined {
    const [a, b] = [this.at(left, block), this.at(right, block)];
    if (b.low >= 0n && a.high < 0n) return false;
    if (a.low < 0n) return undefined;
    const less = this.isLess(left, right, block);
    return less === true || b.low >= 0n ? less : undefined;
  }

  isEqual(left: Value, right: Value, block: Block): boolean | undefined {
    if (this.related(left, right, block, "==")) return true;
    const differ = this.isLess(left, right, block) === true || this.isLess(right, left, block) === true;
    return differ || this.related(left, right, block, "!=") ? false : undefined;
  }
}

/** The facts, which are in block order, that come just before a block. */
function nearest(facts: readonly Fact[], block: Block): Fact[] {
  let [low, high] = [0, facts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (facts[middle].block.index <= block.index) low = middle + 1;
    else high = middle;
  }
  return facts.slice(Math.max(0, low - MOST_FACTS), low);
}
