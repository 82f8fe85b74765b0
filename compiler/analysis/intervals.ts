/** Intervals of Ints, and what each primitive does to them. A result that could wrap may be any Int. */
import type { PrimitiveName } from "../ir/primitives.js";

export interface Interval {
  readonly low: bigint;
  readonly high: bigint;
}

export const MIN = -(1n << 63n);
export const MAX = (1n << 63n) - 1n;
export const ANY: Interval = { low: MIN, high: MAX };
/** Whatever counts things in a 32-bit memory. */
export const SIZE: Interval = { low: 0n, high: (1n << 32n) - 1n };
const BYTE: Interval = { low: 0n, high: 255n };

export const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const most = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export function hull(a: Interval, b: Interval): Interval {
  return { low: least(a.low, b.low), high: most(a.high, b.high) };
}

export function isWithin(inner: Interval, outer: Interval): boolean {
  return inner.low >= outer.low && inner.high <= outer.high;
}

function spanning(...bounds: bigint[]): Interval {
  const interval = { low: bounds.reduce(least), high: bounds.reduce(most) };
  return isWithin(interval, ANY) ? interval : ANY;
}

function corners(a: Interval, b: Interval, apply: (x: bigint, y: bigint) => bigint): Interval {
  return spanning(apply(a.low, b.low), apply(a.low, b.high), apply(a.high, b.low), apply(a.high, b.high));
}

function bitwise(a: Interval, b: Interval): Interval {
  if (a.low < 0n || b.low < 0n) return ANY;
  return { low: 0n, high: (1n << BigInt(most(a.high, b.high).toString(2).length)) - 1n };
}

const isShiftCount = ({ low, high }: Interval): boolean => low >= 0n && high < 64n;

function remainder(a: Interval, b: Interval): Interval {
  const largest = most(b.high, -b.low) - 1n;
  return { low: a.low >= 0n ? 0n : most(a.low, -largest), high: a.high <= 0n ? 0n : least(a.high, largest) };
}

function and(a: Interval, b: Interval): Interval {
  if (a.low < 0n && b.low < 0n) return ANY;
  return { low: 0n, high: least(a.low >= 0n ? a.high : MAX, b.low >= 0n ? b.high : MAX) };
}

function shiftRightUnsigned(a: Interval, b: Interval): Interval {
  if (!isShiftCount(b)) return ANY;
  return a.low >= 0n ? corners(a, b, (x, y) => x >> y) : spanning(0n, ((1n << 64n) - 1n) >> b.low);
}

type Transfer = (a: Interval, b: Interval) => Interval;

const quotient: Transfer = (a, b) => (b.low > 0n ? corners(a, b, (x, y) => x / y) : ANY);

export const TRANSFERS: Readonly<Partial<Record<PrimitiveName, Transfer>>> = {
  intAdd: (a, b) => spanning(a.low + b.low, a.high + b.high),
  intSubtract: (a, b) => spanning(a.low - b.high, a.high - b.low),
  intMultiply: (a, b) => corners(a, b, (x, y) => x * y),
  intDivide: quotient,
  intDivideUnsigned: quotient,
  intDivideNarrow: quotient,
  intRemainder: remainder,
  intRemainderUnsigned: remainder,
  intRemainderNarrow: remainder,
  intAnd: and,
  intOr: bitwise,
  intXor: bitwise,
  intShiftLeft: (a, b) => (isShiftCount(b) ? corners(a, b, (x, y) => x << y) : ANY),
  intShiftRight: (a, b) => (isShiftCount(b) ? corners(a, b, (x, y) => x >> y) : spanning(a.low, a.high, 0n)),
  intShiftRightUnsigned: shiftRightUnsigned,
  intLeadingZeros: () => ({ low: 0n, high: 64n }),
  stringLength: () => SIZE,
  stringBytes: () => SIZE,
  bytesLength: () => SIZE,
  stringByte: () => BYTE,
  load8: () => BYTE,
  load32: () => ({ low: -(1n << 31n), high: (1n << 31n) - 1n }),
};
