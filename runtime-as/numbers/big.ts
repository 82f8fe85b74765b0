/**
 * One big natural number, which makes the conversions between Floats and decimals exact without any table of powers.
 * Their cost follows the exponent: an everyday number takes three or four limbs.
 */

/** The longest decimal that is read needs some 2,650 bits, and the smallest Float with all its decimals 2,550. */
const MOST_LIMBS = 96;
/** 32 bits each, the lowest first. */
const LIMBS: usize = memory.data(MOST_LIMBS * 4);
/** The highest power of five that fits in a limb is 5^13. */
const FIVES_PER_LIMB: i32 = 13;

/** In bytes. The highest limb is not zero. */
let size: usize = 0;

function dropLeadingZeros(): void {
  while (size > 0 && load<u32>(LIMBS + size - 4) == 0) size -= 4;
}

export function setBig(number: u64): void {
  store<u64>(LIMBS, number);
  size = (usize(95 - clz(number)) >> 5) << 2;
}

/** @inline */
export function bigIsZero(): bool {
  return size == 0;
}

/** The number must not be zero. */
export function bigBitLength(): i32 {
  return i32(size) * 8 - clz(load<u32>(LIMBS + size - 4));
}

/** The lowest 64 bits. */
export function bigLowBits(): u64 {
  return size > 4 ? load<u64>(LIMBS) : size > 0 ? u64(load<u32>(LIMBS)) : 0;
}

export function multiplyAddBig(factor: u32, addend: u32): void {
  let carry = u64(addend);
  for (let offset: usize = 0; offset < size; offset += 4) {
    carry += u64(load<u32>(LIMBS + offset)) * factor;
    store<u32>(LIMBS + offset, u32(carry));
    carry >>= 32;
  }
  store<u32>(LIMBS + size, u32(carry));
  if (carry != 0) size += 4;
}

/** Gives the remainder. */
export function divideBig(divisor: u32): u32 {
  let rest: u64 = 0;
  for (let offset = size; offset > 0;) {
    offset -= 4;
    const part = (rest << 32) | load<u32>(LIMBS + offset);
    const quotient = part / divisor;
    store<u32>(LIMBS + offset, u32(quotient));
    rest = part - quotient * divisor;
  }
  dropLeadingZeros();
  return u32(rest);
}

/** Says whether any of the dropped bits was set. */
export function shiftBigRight(bits: u32): bool {
  const skipped = min<usize>((bits >> 5) << 2, size);
  let dropped: u32 = 0;
  for (let offset: usize = 0; offset < skipped; offset += 4) dropped |= load<u32>(LIMBS + offset);
  store<u32>(LIMBS + size, 0);
  dropped |= load<u32>(LIMBS + skipped) & ((1 << bits) - 1);
  size -= skipped;
  for (let offset: usize = 0; offset < size; offset += 4) {
    store<u32>(LIMBS + offset, u32(load<u64>(LIMBS + skipped + offset) >> u64(bits & 31)));
  }
  dropLeadingZeros();
  return dropped != 0;
}

/** Five to the power of `count`, or of as much of it as fits in a limb. */
function someFives(count: i32): u32 {
  let power: u32 = 1;
  let square: u32 = 5;
  for (let rest = min(count, FIVES_PER_LIMB); rest > 0; rest >>= 1, square *= square) if (rest & 1) power *= square;
  return power;
}

/** Multiplies by `2^twos * 10^tens` and rounds down. Says whether that lost anything. */
export function scaleBig(twos: i32, tens: i32): bool {
  for (let rest = tens; rest > 0; rest -= FIVES_PER_LIMB) multiplyAddBig(someFives(rest), 0);
  const shift = twos + tens;
  for (let rest = shift; rest > 0; rest -= 31) multiplyAddBig(1 << min(rest, 31), 0);
  let inexact = shift < 0 && shiftBigRight(-shift);
  for (let rest = -tens; rest > 0; rest -= FIVES_PER_LIMB) if (divideBig(someFives(rest)) != 0) inexact = true;
  return inexact;
}
