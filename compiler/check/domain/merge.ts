/**
 * One state that covers two.
 *
 * Where they hold different terms, the result holds a new unknown, which gets the facts that are true of both terms.
 * With `i = 0, length = 0` on one side and `i = 1, length = 1` on the other, that includes `i == length`.
 */
import { hull, type Interval, isWithin, MAX, MIN, most } from "../../analysis/intervals.js";
import { restrict, type Type } from "../../ir/atoms.js";
import { Facts, type Knowledge } from "./facts.js";
import { type Cell, isHolder, State } from "./state.js";
import { baseOf, type IntTerm, isIntType, isSame, type Term, unite, Unknown } from "./terms.js";

/** Relations are sought among this many changing Ints, and between each and this many others. */
const MOST_RELATED = 12;
/** The contents of this many objects that differ are kept, nearest first. Two trees have no end of such pairs. */
const MOST_OBJECTS = 12;
/** The distances that a growing difference may stop at. */
const DISTANCES = [-1n, 0n, 1n];

interface Difference {
  readonly from: Unknown;
  readonly to: Unknown;
  readonly distance: bigint;
}

/** A state at the head of a loop or recursion, and all that it claims about the values that change there. */
export interface Invariant {
  readonly state: State;
  readonly variables: ReadonlyMap<Unknown, Interval>;
  readonly differences: readonly Difference[];
}

/** For merging a state with one that it leads to. Bounds that grow jump ahead, so that merging soon adds nothing. */
interface Widening {
  readonly variables: Invariant["variables"];
  /** In ascending order. */
  readonly stops: readonly bigint[];
}

interface Pair {
  readonly merged: Unknown;
  readonly left: Term;
  readonly right: Term;
}

class Merger {
  private readonly result: State;
  private readonly pairs = new Map<string, Pair>();
  private readonly variables = new Map<Unknown, Interval>();
  private readonly differences: Difference[] = [];

  constructor(
    private readonly left: State,
    private readonly right: State,
    private readonly widening?: Widening,
  ) {
    // Whatever held before a round holds after it, because terms never change.
    this.result = new State(widening === undefined ? commonFacts(left.facts, right.facts) : left.facts.fork());
  }

  merge(): Invariant {
    const { left, right, result, variables, differences } = this;
    for (const [value, term] of left.values.view) {
      const other = right.values.get(value);
      if (other !== undefined) result.values.set(value, this.mergeTerms(term, other));
    }
    if (left.pending !== undefined && right.pending !== undefined)
      result.pending = this.mergeTerms(left.pending, right.pending);
    result.causes = left.causes === right.causes ? left.causes : [...new Set([...left.causes, ...right.causes])];
    for (const [holder, cells] of left.heap.view) {
      if (this.isVariable(holder)) continue;
      const merged =
        cells === right.heap.get(holder) && this.widening === undefined ? cells : this.mergeCells(holder, holder);
      if (merged.length > 0) result.heap.set(holder, merged);
    }
    let room = MOST_OBJECTS;
    for (const pair of this.pairs.values()) {
      const merged = this.mergeCells(pair.left, pair.right);
      if (merged.length > 0) result.heap.set(pair.merged, merged);
      if (merged.length > 0 && --room === 0) break;
    }
    this.relate([...this.pairs.values()].filter(({ merged }) => isIntType(merged.type)));
    return { state: result, variables, differences };
  }

  private isVariable(term: Term): boolean {
    return term instanceof Unknown && this.widening?.variables.has(term) === true;
  }

  private mergeCells(left: Term, right: Term): Cell[] {
    return this.left.cellsOf(left).flatMap((cell) => {
      const other = this.right.peek(right, cell);
      return other === undefined ? [] : [{ ...cell, value: this.mergeTerms(cell.value, other) }];
    });
  }

  private mergeTerms(left: Term, right: Term): Term {
    // A variable is always replaced, so that nothing is known about the new one but what is claimed here.
    if (isSame(left, right) && !this.isVariable(left)) return left;
    const { terms } = this.result.facts;
    const key = terms.keyOf("", [left, right]);
    let pair = this.pairs.get(key);
    if (pair === undefined) {
      const merged = terms.unknown(unite(this.left.facts.typeOf(left), this.right.facts.typeOf(right)));
      if (isIntType(merged.type)) merged.range = this.mergeRanges(left as IntTerm, right as IntTerm);
      this.variables.set(merged, merged.range);
      this.pairs.set(key, (pair = { merged, left, right }));
    }
    return pair.merged;
  }

  private mergeRanges(left: IntTerm, right: IntTerm): Interval {
    const before = this.left.facts.range(left);
    const { low, high } = hull(before, this.right.facts.range(right));
    const stops = this.widening?.stops;
    if (stops === undefined) return { low, high };
    return {
      low: low === before.low ? low : (stops.findLast((stop) => stop <= low) ?? MIN),
      high: high === before.high ? high : (stops.find((stop) => stop >= high) ?? MAX),
    };
  }

  private relate(ints: readonly Pair[]): void {
    const related = ints.slice(0, MOST_RELATED);
    for (const pair of ints) {
      const steady = this.neighbours(pair).map((other): Pair => ({ merged: other, left: other, right: other }));
      for (const other of steady) {
        this.compare(pair, other);
        this.compare(other, pair);
      }
      if (related.includes(pair)) for (const other of related) if (other !== pair) this.compare(pair, other);
    }
  }

  /** The unknowns that either side relates to its term. */
  private neighbours({ left, right }: Pair): Unknown[] {
    const around = ({ facts }: State, term: Term): Unknown[] => {
      const base = baseOf(term);
      return base === undefined ? [] : [...facts.reach(base, "above").keys(), ...facts.reach(base, "below").keys()];
    };
    const found = new Set([...around(this.left, left), ...around(this.right, right)]);
    // The oldest are the likeliest to exist on both sides.
    const steady = [...found].filter((other) => !this.isVariable(other) && !other.counting);
    const counting = [...found].filter((other) => !this.isVariable(other) && other.counting);
    return [...counting, ...steady.sort((a, b) => a.id - b.id)].slice(0, MOST_RELATED);
  }

  private compare(from: Pair, to: Pair): void {
    const { facts } = this.result;
    const before = this.left.facts.gap(from.left as IntTerm, to.left as IntTerm);
    const implied = facts.about(from.merged).high - facts.about(to.merged).low;
    if (before >= implied) return;
    const both = most(before, this.right.facts.gap(from.right as IntTerm, to.right as IntTerm));
    const distance = this.widening === undefined || both === before ? both : DISTANCES.find((stop) => stop >= both);
    if (distance === undefined || distance >= implied) return;
    facts.link(from.merged, to.merged, distance);
    this.differences.push({ from: from.merged, to: to.merged, distance });
  }
}

function commonFacts(left: Facts, right: Facts): Facts {
  const common = new Facts(left.terms);
  for (const [unknown, known] of left.table.view) {
    const other = right.table.get(unknown);
    if (other === known) common.table.set(unknown, known);
    else if (other !== undefined) common.table.set(unknown, commonKnowledge(left, right, unknown));
  }
  return common;
}

function commonKnowledge(left: Facts, right: Facts, unknown: Unknown): Knowledge {
  const [first, second] = [left.about(unknown), right.about(unknown)];
  const links = (direction: "above" | "below"): Knowledge["above"] =>
    first[direction].flatMap((link) => {
      const twin = second[direction].find(({ other }) => other === link.other);
      return twin === undefined ? [] : [twin.distance > link.distance ? twin : link];
    });
  return { type: unite(first.type, second.type), ...hull(first, second), above: links("above"), below: links("below") };
}

export function join(states: readonly State[]): State {
  return states.reduce((left, right) => new Merger(left, right).merge().state);
}

/** `next` must be what a round from the invariant's state led to. */
export function widen({ state, variables }: Invariant, next: State, stops: readonly bigint[]): Invariant {
  return new Merger(state, next, { variables, stops }).merge();
}

/** The value of each variable after a round that led to `next`, and whether `next` keeps the invariant. */
export function advance(invariant: Invariant, next: State): { values: Map<Unknown, Term>; holds: boolean } {
  const { state, variables, differences } = invariant;
  const { facts } = next;
  const values = new Map<Unknown, Term>();
  let holds = true;
  const match = (term: Term, found: Term | undefined): void => {
    if (found === undefined) holds = false;
    else if (!(term instanceof Unknown) || !variables.has(term)) holds &&= isSame(term, found);
    else if (values.has(term)) holds &&= isSame(values.get(term) as Term, found);
    else values.set(term, found);
  };
  for (const [value, term] of state.values.view) match(term, next.values.get(value));
  for (const [holder, cells] of state.heap.view) {
    if (holder instanceof Unknown && variables.has(holder)) continue;
    for (const cell of cells) match(cell.value, next.peek(holder, cell));
  }
  for (const [variable, term] of values) {
    for (const cell of state.cellsOf(variable)) match(cell.value, isHolder(term) ? next.peek(term, cell) : undefined);
    holds &&= admits(variable.type, facts.typeOf(term));
    if (isIntType(variable.type)) holds &&= facts.isInt(term) && isWithin(facts.range(term), variable.range);
  }
  const now = (unknown: Unknown): IntTerm => (values.get(unknown) ?? unknown) as IntTerm;
  holds &&= differences.every(({ from, to, distance }) => facts.gap(now(from), now(to)) <= distance);
  return { values, holds };
}

function admits(outer: Type, inner: Type): boolean {
  const isExact = outer.every(({ constant }) => constant === undefined || typeof constant === "object");
  if (restrict(inner, outer) !== inner) return false;
  return isExact || inner.every((atom) => outer.includes(atom) || outer.includes(atom.family.general ?? atom));
}
