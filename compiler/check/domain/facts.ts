/**
 * What one path knows about terms: their types, the ranges of Ints, and bounds on the differences between Ints.
 *
 * `i < n` is kept as a link that says `i - n <= -1`. A question follows links a few steps, so `j <= i` and `i < n` give
 * `j < n`. Differences are those of true integers, and never wrap. Any fact may be forgotten at any time.
 */
import { type Interval, least, most } from "../../analysis/intervals.js";
import { constantOf, restrict, type Type } from "../../ir/atoms.js";
import { Table } from "./table.js";
import {
  baseOf,
  type IntTerm,
  isConstant,
  isIntType,
  offsetOf,
  Shifted,
  type Term,
  type Terms,
  Unknown,
} from "./terms.js";

export interface Link {
  readonly other: Unknown;
  readonly distance: bigint;
}

/** `above` has `this - other <= distance`, and `below` has `other - this <= distance`. */
export type Direction = "above" | "below";

export interface Knowledge extends Interval, Readonly<Record<Direction, readonly Link[]>> {
  readonly type: Type;
}

const MOST_UNKNOWNS = 200;
const MOST_LINKS = 12;
/** How many unknowns one question may look at. */
const WIDEST_SEARCH = 24;
const NO_LINKS: readonly Link[] = [];

export class Facts {
  constructor(
    readonly terms: Terms,
    readonly table = new Table<Unknown, Knowledge>(),
  ) {}

  fork(): Facts {
    return new Facts(this.terms, this.table.fork());
  }

  about(unknown: Unknown): Knowledge {
    const { type, range } = unknown;
    return this.table.get(unknown) ?? { type, low: range.low, high: range.high, above: NO_LINKS, below: NO_LINKS };
  }

  update(unknown: Unknown, change: Partial<Knowledge>): void {
    this.table.setRecent(unknown, { ...this.about(unknown), ...change }, MOST_UNKNOWNS);
  }

  typeOf(term: Term): Type {
    if (term instanceof Unknown) return this.table.get(term)?.type ?? term.type;
    return term instanceof Shifted ? this.terms.types.int : this.terms.types.constant(term);
  }

  isInt(term: Term): term is IntTerm {
    return isConstant(term) ? typeof term === "bigint" : isIntType(this.typeOf(term));
  }

  /** The constant that the term is known to be, or else the term. */
  resolve(term: Term): Term {
    const base = baseOf(term);
    if (base === undefined) return term;
    const known = this.table.get(base);
    const type = known?.type ?? base.type;
    if (known !== undefined && known.low === known.high && isIntType(type))
      return known.low + offsetOf(term as IntTerm);
    const constant = term === base ? constantOf(type) : undefined;
    return constant === undefined ? term : constant;
  }

  /** Notes that the term is of one of these families, or with `wanted` false of none. False if that cannot be. */
  narrow(term: Term, families: Type, wanted = true): boolean {
    const before = this.typeOf(term);
    const type = restrict(before, families, wanted);
    if (type.length > 0 && type !== before && term instanceof Unknown) this.update(term, { type });
    return type.length > 0;
  }

  /** The unknowns that links lead to from `start`, itself included, with the least sum of distances to each. */
  reach(start: Unknown, direction: Direction): Map<Unknown, bigint> {
    const distances = new Map([[start, 0n]]);
    const pending = [start];
    for (let at = 0; at < pending.length && at < WIDEST_SEARCH; at++) {
      const travelled = distances.get(pending[at]) as bigint;
      for (const { other, distance } of this.table.get(pending[at])?.[direction] ?? NO_LINKS) {
        const known = distances.get(other);
        if (known !== undefined && known <= travelled + distance) continue;
        distances.set(other, travelled + distance);
        pending.push(other);
      }
    }
    return distances;
  }

  private extreme(unknown: Unknown, direction: Direction): bigint {
    const known = this.table.get(unknown);
    let bound = (known ?? unknown.range)[direction === "above" ? "high" : "low"];
    if (known === undefined || known[direction].length === 0) return bound;
    for (const [other, distance] of this.reach(unknown, direction)) {
      const { low, high } = this.table.get(other) ?? other.range;
      bound = direction === "above" ? least(bound, high + distance) : most(bound, low - distance);
    }
    return bound;
  }

  low(term: IntTerm): bigint {
    const base = baseOf(term);
    return offsetOf(term) + (base === undefined ? 0n : this.extreme(base, "below"));
  }

  high(term: IntTerm): bigint {
    const base = baseOf(term);
    return offsetOf(term) + (base === undefined ? 0n : this.extreme(base, "above"));
  }

  range(term: IntTerm): Interval {
    return { low: this.low(term), high: this.high(term) };
  }

  /** The most that `a - b` can be. */
  gap(a: IntTerm, b: IntTerm): bigint {
    const [from, to] = [baseOf(a), baseOf(b)];
    const offset = offsetOf(a) - offsetOf(b);
    if (from === to) return offset;
    const apart = this.high(a) - this.low(b);
    if (from === undefined || to === undefined) return apart;
    const linked = this.reach(from, "above").get(to) ?? this.reach(to, "below").get(from);
    return linked === undefined ? apart : least(apart, linked + offset);
  }

  /** Notes that `a - b <= distance`. False if that cannot be. */
  bound(a: IntTerm, b: IntTerm, distance: bigint): boolean {
    if (this.gap(b, a) < -distance) return false;
    const [from, to] = [baseOf(a), baseOf(b)];
    if (from === to) return true;
    if (from !== undefined) this.confine(from, { high: this.high(b) + distance - offsetOf(a) });
    if (to !== undefined) this.confine(to, { low: this.low(a) - distance - offsetOf(b) });
    if (from !== undefined && to !== undefined) this.link(from, to, distance - offsetOf(a) + offsetOf(b));
    return true;
  }

  confine(unknown: Unknown, { low, high }: Partial<Interval>): void {
    const known = this.table.get(unknown) ?? unknown.range;
    if (low !== undefined && low > known.low) this.update(unknown, { low });
    if (high !== undefined && high < known.high) this.update(unknown, { high });
  }

  /** Notes that `from - to <= distance`, without drawing any conclusion. */
  link(from: Unknown, to: Unknown, distance: bigint): void {
    this.addLink(from, "above", { other: to, distance });
    this.addLink(to, "below", { other: from, distance });
  }

  private addLink(owner: Unknown, direction: Direction, link: Link): void {
    const links = this.about(owner)[direction];
    if (links.some(({ other, distance }) => other === link.other && distance <= link.distance)) return;
    const others = links.filter(({ other }) => other !== link.other);
    // The first links are mostly the invariants of loops, so those in the middle go.
    if (others.length >= MOST_LINKS) others.splice(MOST_LINKS >> 1, 1);
    this.update(owner, { [direction]: [...others, link] });
  }

  forget(isDead: (unknown: Unknown) => boolean): void {
    this.table.retain((unknown) => !isDead(unknown));
    const isLive = ({ other }: Link): boolean => !isDead(other);
    for (const [unknown, known] of this.table.view) {
      if (known.above.every(isLive) && known.below.every(isLive)) continue;
      this.table.set(unknown, { ...known, above: known.above.filter(isLive), below: known.below.filter(isLive) });
    }
  }
}
