/**
 * What the checker computes with. A term stands for one value of one run: two places that hold the same term hold the
 * same value, whatever it is. What is known about a term depends on the path, and is kept in `Facts`.
 */
import { ANY, type Interval } from "../../analysis/intervals.js";
import type { Type } from "../../ir/atoms.js";
import type { Constant } from "../../ir/core.js";
import type { PrimitiveName } from "../../ir/primitives.js";
import type { Types } from "../../ir/types.js";

/** How a value follows from others. */
export type Definition =
  | { readonly kind: "primitive"; readonly name: PrimitiveName; readonly args: readonly Term[] }
  | { readonly kind: "runtime"; readonly name: string; readonly args: readonly Term[] }
  | { readonly kind: "test"; readonly accepted: Type; readonly args: readonly Term[] };

export class Unknown {
  /** For an Int, what holds on every path. */
  range: Interval = ANY;
  definition: Definition | undefined;
  /** Set for an object that was seen being made, and so is none of those that existed before. */
  madeBy: "program" | "library" | undefined;
  /** Whether it changes with each round of a loop or recursion that is being explored. */
  counting = false;

  /** `id` grows with time. */
  constructor(
    readonly id: number,
    readonly type: Type,
  ) {}
}

/** An Int plus a constant other than 0, on a path where that is known not to wrap. */
export class Shifted {
  constructor(
    readonly base: Unknown,
    readonly offset: bigint,
  ) {}
}

export type Term = Constant | Unknown | Shifted;
export type IntTerm = bigint | Unknown | Shifted;

export function isConstant(term: Term): term is Constant {
  return !(term instanceof Unknown || term instanceof Shifted);
}

export function baseOf(term: Term): Unknown | undefined {
  if (term instanceof Shifted) return term.base;
  return term instanceof Unknown ? term : undefined;
}

export function offsetOf(term: IntTerm): bigint {
  if (typeof term === "bigint") return term;
  return term instanceof Shifted ? term.offset : 0n;
}

export function shift(term: IntTerm, by: bigint): IntTerm {
  const [base, offset] = [baseOf(term), offsetOf(term) + by];
  if (base === undefined) return offset;
  return offset === 0n ? base : new Shifted(base, offset);
}

export function isSame(a: Term, b: Term): boolean {
  return a instanceof Shifted && b instanceof Shifted ? a.base === b.base && a.offset === b.offset : Object.is(a, b);
}

/** Runs one round of a loop or recursion in which these terms are the counters. */
export function whileCounting<T>(counters: Iterable<Term | undefined>, round: () => T): T {
  const bases = [...counters].flatMap((term) => baseOf(term ?? null) ?? []).filter(({ counting }) => !counting);
  for (const base of bases) base.counting = true;
  const result = round();
  for (const base of bases) base.counting = false;
  return result;
}

export function isIntType(type: Type): boolean {
  return type.length === 1 && type[0].kind === "int";
}

/** Unlike `Types.join`, it merges no atoms: the analysis is over. */
export function unite(left: Type, right: Type): Type {
  if (left === right) return left;
  const atoms = new Map(left.map((atom) => [atom.family, atom]));
  for (const atom of right) {
    const known = atoms.get(atom.family) ?? atom;
    atoms.set(atom.family, known === atom ? atom : (atom.family.general ?? known));
  }
  return [...atoms.values()].sort((a, b) => a.family.id - b.family.id);
}

export class Terms {
  private count = 0;
  private readonly results = new Map<string, Unknown>();
  private readonly numbers = new Map<Constant, number>();

  constructor(readonly types: Types) {}

  /** Unknowns made from now on have this id or a higher one. */
  get clock(): number {
    return this.count;
  }

  unknown(type: Type): Unknown {
    return new Unknown(this.count++, type);
  }

  /** Whether the term's value was fixed before the clock showed `since`. */
  isOlder(term: Term, since: number): boolean {
    return (baseOf(term)?.id ?? -1) < since;
  }

  /** The one term for the result of a pure operation, so that what a test shows about it holds for every use. */
  result(definition: Extract<Definition, { name: string }>, type: Type): Unknown {
    const key = this.keyOf(definition.name, definition.args);
    let result = this.results.get(key);
    if (result === undefined) {
      this.results.set(key, (result = this.unknown(type)));
      result.definition = definition;
    }
    return result;
  }

  /** The same, if it has ever been asked for. */
  earlierResult(name: PrimitiveName, args: readonly Term[]): Unknown | undefined {
    return this.results.get(this.keyOf(name, args));
  }

  keyOf(name: string, args: readonly Term[]): string {
    let key = name;
    for (const term of args) key += ` ${this.nameOf(term)}`;
    return key;
  }

  private nameOf(term: Term): string {
    if (term instanceof Unknown) return `u${term.id}`;
    if (term instanceof Shifted) return `u${term.base.id}+${term.offset}`;
    if (typeof term === "bigint") return String(term);
    if (Object.is(term, -0)) return "-0.0";
    let number = this.numbers.get(term);
    if (number === undefined) this.numbers.set(term, (number = this.numbers.size));
    return `c${number}`;
  }
}
