/**
 * The elementary functions, from AssemblyScript's port of the C library. None allocates. The library checks their
 * domains, and a module holds only the functions and tables that it reaches.
 */
import { Float, Int } from "./values";

/** @pure */
export function mathExp(x: Float): Float {
  return NativeMath.exp(x);
}

/** @pure */
export function mathLog(x: Float): Float {
  return NativeMath.log(x);
}

/** @pure */
export function mathPower(base: Float, exponent: Float): Float {
  // C gives 1 for these, where AssemblyScript follows JavaScript and gives NaN.
  if (base == 1 || (base == -1 && abs(exponent) == Infinity)) return 1;
  return NativeMath.pow(base, exponent);
}

/** Takes the sign from the exponent itself, since every Int beyond 2^53 becomes an even Float. @pure */
export function mathPowerOfInt(base: Float, exponent: Int): Float {
  const magnitude = mathPower(abs(base), f64(exponent));
  return exponent & 1 && !isNaN(base) ? copysign(magnitude, base) : magnitude;
}

/** @pure */
export function mathSin(x: Float): Float {
  return NativeMath.sin(x);
}

/** @pure */
export function mathCos(x: Float): Float {
  return NativeMath.cos(x);
}

/** @pure */
export function mathTan(x: Float): Float {
  return NativeMath.tan(x);
}

/** @pure */
export function mathAsin(x: Float): Float {
  return NativeMath.asin(x);
}

/** @pure */
export function mathAcos(x: Float): Float {
  return NativeMath.acos(x);
}

/** @pure */
export function mathAtan(x: Float): Float {
  return NativeMath.atan(x);
}
