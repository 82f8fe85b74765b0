/** Operations on Ints. A result is related to its operands only on a path where it is known not to wrap. */
import { ANY, type Interval, isWithin, MAX, MIN, TRANSFERS } from "../../analysis/intervals.js";
import type { PrimitiveName } from "../../ir/primitives.js";
import type { Facts } from "./facts.js";
import { baseOf, type IntTerm, isSame, offsetOf, shift, Unknown } from "./terms.js";

/** A counter that takes steps this small needs days to get from the middle half of the Ints to their end. */
const SMALL_STEP = 1n << 16n;
const MIDDLE_HALF: Interval = { low: MIN / 2n, high: MAX / 2n };

export class Arithmetic {
  /** With `impatient`, counters are taken not to wrap unless they are known to start near the end of the Ints. */
  constructor(
    private readonly facts: Facts,
    private readonly impatient: boolean,
  ) {}

  apply(name: PrimitiveName, a: IntTerm, b: IntTerm): IntTerm {
    if (name === "intAdd") return this.add(a, b);
    if (name === "intSubtract") return this.subtract(a, b);
    if (name === "intMultiply") return typeof a === "bigint" ? this.multiply(b, a) : this.multiply(a, b);
    if (name === "intDivide") return this.divide(a, b);
    if (name === "intRemainder") return this.remainder(a, b);
    if (name === "intAnd") return this.and(a, b);
    const halves = name === "intShiftRight" && typeof b === "bigint" && b >= 0n && b < 63n && this.facts.low(a) >= 0n;
    return halves ? this.divide(a, 1n << b) : (this.facts.resolve(this.result(name, a, b)) as IntTerm);
  }

  private result(name: PrimitiveName, a: IntTerm, b: IntTerm): Unknown {
    const { facts } = this;
    const result = facts.terms.result({ kind: "primitive", name, args: [a, b] }, facts.terms.types.int);
    facts.confine(result, TRANSFERS[name]?.(facts.range(a), facts.range(b)) ?? ANY);
    return result;
  }

  /** Notes that `result - operand` lies in the interval. */
  private relate(result: Unknown, operand: IntTerm, { low, high }: Partial<Interval>): void {
    const { facts } = this;
    const base = baseOf(operand);
    if (base === undefined || base === result) return;
    if (high !== undefined && high < facts.gap(result, operand)) facts.link(result, base, high + offsetOf(operand));
    if (low !== undefined && -low < facts.gap(operand, result)) facts.link(base, result, -low - offsetOf(operand));
  }

  private step(term: IntTerm, by: bigint): IntTerm | undefined {
    const { facts } = this;
    const fits = by > 0n ? facts.high(term) + by <= MAX : facts.low(term) + by >= MIN;
    if (fits) return shift(term, by);
    const isFar = by > 0n ? facts.low(term) <= MIDDLE_HALF.high : facts.high(term) >= MIDDLE_HALF.low;
    if (!this.impatient || baseOf(term)?.counting !== true || !isFar || by > SMALL_STEP || by < -SMALL_STEP)
      return undefined;
    if (by > 0n) facts.bound(term, MAX, -by);
    else facts.bound(MIN, term, by);
    return shift(term, by);
  }

  private add(left: IntTerm, right: IntTerm): IntTerm {
    const [a, b] = (baseOf(left)?.id ?? -1) >= (baseOf(right)?.id ?? -1) ? [left, right] : [right, left];
    if (typeof b === "bigint") return this.step(a, b) ?? this.result("intAdd", a, b);
    const sum = this.result("intAdd", a, b);
    const [first, second] = [this.facts.range(a), this.facts.range(b)];
    const ceilings = [...this.ceilingsOfSum(a, b), ...this.ceilingsOfSum(b, a)];
    const staysBelow = first.high + second.high <= MAX || ceilings.some((ceiling) => this.facts.high(ceiling) <= MAX);
    if (!staysBelow || first.low + second.low < MIN) return sum;
    this.facts.confine(sum, { low: first.low + second.low });
    for (const ceiling of ceilings) this.facts.bound(sum, ceiling, 0n);
    this.relate(sum, a, second);
    this.relate(sum, b, first);
    return sum;
  }

  /** If `b <= top - a`, then `a + b <= top`. */
  private ceilingsOfSum(a: IntTerm, b: IntTerm): IntTerm[] {
    const base = baseOf(b);
    if (base === undefined) return [];
    return [...this.facts.reach(base, "above")].flatMap(([above, distance]) => {
      const [top, bottom] = this.exactOperands(above, "intSubtract") ?? [];
      if (top === undefined || bottom === undefined || baseOf(bottom) !== baseOf(a)) return [];
      return [shift(top, distance + offsetOf(b) + offsetOf(a) - offsetOf(bottom))];
    });
  }

  /** The operands of a sum or difference, if it did not wrap. */
  private exactOperands(term: IntTerm, name: "intAdd" | "intSubtract"): [IntTerm, IntTerm] | undefined {
    const definition = term instanceof Unknown ? term.definition : undefined;
    if (definition?.kind !== "primitive" || definition.name !== name) return undefined;
    const { facts } = this;
    const [a, b] = definition.args as IntTerm[];
    const exact =
      name === "intSubtract"
        ? this.difference(a, b)
        : { low: facts.low(a) + facts.low(b), high: facts.high(a) + facts.high(b) };
    return isWithin(exact, ANY) ? [a, b] : undefined;
  }

  private difference(a: IntTerm, b: IntTerm): Interval {
    return { low: -this.facts.gap(b, a), high: this.facts.gap(a, b) };
  }

  private subtract(a: IntTerm, b: IntTerm): IntTerm {
    if (typeof b === "bigint") return this.step(a, -b) ?? this.result("intSubtract", a, b);
    const exact = this.difference(a, b);
    if (!isWithin(exact, ANY)) return this.result("intSubtract", a, b);
    if (exact.low === exact.high) return exact.low;
    // `n - i - 1` and `n - 1 - i` become the same term.
    const offset = baseOf(a) === undefined ? 0n : offsetOf(a) - offsetOf(b);
    const bare = [a, b].map((term) => shift(term, -offsetOf(term)));
    if (offset !== 0n && isWithin(this.difference(bare[0], bare[1]), ANY))
      return shift(this.subtract(bare[0], bare[1]), offset);
    const result = this.result("intSubtract", a, b);
    this.facts.confine(result, exact);
    const { low, high } = this.facts.range(b);
    this.relate(result, a, { low: -high, high: -low });
    return result;
  }

  private multiply(a: IntTerm, b: IntTerm): IntTerm {
    if (b === 0n || b === 1n) return b === 0n ? b : a;
    const product = this.result("intMultiply", a, b);
    const [first, second] = [this.facts.range(a), this.facts.range(b)];
    if (first.low < 0n || second.low < 0n || first.high * second.high > MAX) return product;
    if (second.low > 0n) this.relate(product, a, { low: first.low * (second.low - 1n) });
    if (first.low > 0n) this.relate(product, b, { low: second.low * (first.low - 1n) });
    return product;
  }

  private divide(a: IntTerm, b: IntTerm): IntTerm {
    if (b === 1n) return a;
    const { facts } = this;
    const quotient = this.result("intDivide", a, b);
    if (facts.low(a) < 0n || facts.low(b) < 1n) return quotient;
    this.relate(quotient, a, { high: facts.low(a) > 0n && facts.low(b) > 1n ? -1n : 0n });
    const ends = b === 2n ? this.exactOperands(a, "intAdd") : undefined;
    for (const [low, high] of ends === undefined ? [] : [ends, ends.toReversed()]) {
      // The middle of two Ints lies between them, and below the greater.
      const gap = facts.gap(low, high);
      if (gap > 0n) continue;
      facts.bound(low, quotient, 0n);
      facts.bound(quotient, high, gap < 0n ? -1n : 0n);
    }
    return quotient;
  }

  private remainder(a: IntTerm, b: IntTerm): IntTerm {
    const rest = this.result("intRemainder", a, b);
    if (this.facts.low(b) > 0n) this.relate(rest, b, { high: -1n });
    if (this.facts.low(a) >= 0n) this.relate(rest, a, { high: 0n });
    return this.facts.resolve(rest) as IntTerm;
  }

  private and(a: IntTerm, b: IntTerm): IntTerm {
    if (a === 0n || b === -1n || isSame(a, b)) return a;
    if (b === 0n || a === -1n) return b;
    const result = this.result("intAnd", a, b);
    for (const operand of [a, b]) if (this.facts.low(operand) >= 0n) this.relate(result, operand, { high: 0n });
    return result;
  }
}
