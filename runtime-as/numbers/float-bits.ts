/** The parts of a Float. The magnitude of a finite one is `significand * 2^exponent`, with both of them whole. */
import { Float } from "../values";

export const FRACTION_BITS: i32 = 52;
/** The leading bit of a normal significand, which is not stored. */
export const HIDDEN_BIT: u64 = u64(1) << u64(FRACTION_BITS);
/** The exponent of subnormal numbers, and of the smallest normal ones. */
export const LOWEST_EXPONENT: i32 = -1074;

/** @inline */
export function isNegative(number: Float): bool {
  return reinterpret<i64>(number) < 0;
}

/** @inline */
export function exponentOf(number: Float): i32 {
  return max(i32(reinterpret<u64>(abs(number)) >> u64(FRACTION_BITS)), 1) - 1 + LOWEST_EXPONENT;
}

/** @inline */
export function significandOf(number: Float): u64 {
  return reinterpret<u64>(abs(number)) - (u64(exponentOf(number) - LOWEST_EXPONENT) << u64(FRACTION_BITS));
}

/** The significand is from 2^52 to 2^53, or less at the lowest exponent. Too great a number gives infinity. */
export function composeFloat(significand: u64, exponent: i32): Float {
  const bits = (u64(exponent - LOWEST_EXPONENT) << u64(FRACTION_BITS)) + significand;
  return reinterpret<f64>(min(bits, reinterpret<u64>(Infinity)));
}

/**
 * The exact remainder, with the sign of the dividend.
 * @pure
 */
export function floatRemainder(dividend: Float, divisor: Float): Float {
  if (abs(dividend) < abs(divisor)) return dividend;
  if (!isFinite(dividend) || !(abs(divisor) > 0)) return NaN;
  const modulus = significandOf(divisor);
  let rest = significandOf(dividend);
  let twos = exponentOf(dividend) - exponentOf(divisor);
  do {
    // A significand has 53 bits, which leaves 11 for shifting.
    const step = min(twos, 11);
    rest = (rest << u64(step)) % modulus;
    twos -= step;
  } while (twos > 0);
  if (rest == 0) return copysign(0, dividend);
  const shift = min(i32(clz(rest) - clz(HIDDEN_BIT)), exponentOf(divisor) - LOWEST_EXPONENT);
  return copysign(composeFloat(rest << u64(shift), exponentOf(divisor) - shift), dividend);
}
