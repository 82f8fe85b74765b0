/** Reading decimals as the nearest Float, ties to even. Nothing here allocates. */
import { textBytes, textStart } from "../strings/text";
import { Float, Int, Text } from "../values";
import { byteAt, digitAt, isSignAt, letterAt, LOWER_E, MINUS, POINT } from "./ascii";
import { bigBitLength, bigLowBits, multiplyAddBig, scaleBig, setBig } from "./big";
import { composeFloat, FRACTION_BITS, HIDDEN_BIT, LOWEST_EXPONENT } from "./float-bits";

const DIGITS_PER_WORD: i32 = 19;
/** No number halfway between two Floats has as many digits. So it only matters whether all later ones are zeros. */
const MOST_DIGITS: i32 = 780;
/** No String has enough digits to make up for an exponent this great. */
const HUGE_EXPONENT: i64 = 1 << 40;
/** Numbers from 10^309 on are too great for a Float, and those below 10^-324 round to zero. */
const MOST_WHOLE_DIGITS: i64 = 309;
const MOST_LEADING_ZEROS: i64 = 323;
/** The greatest power of ten that is a Float. */
const MOST_EXACT_TENS: i64 = 22;
/** log2(10), with 16 bits after the point. */
const LOG2_OF_TEN: i32 = 217706;

function skipDigits(address: usize, end: usize): usize {
  while (address < end && digitAt(address) <= 9) address++;
  return address;
}

/**
 * -1 if `Float.parse` accepts the text. Otherwise the offset of the first byte that does not fit, or the size of the
 * text if it stops too soon.
 * @pure
 */
export function floatFault(text: Text): Int {
  const start = textStart(text);
  const size = textBytes(text);
  const end = start + size;
  if (size == 0 || (size == 1 && (byteAt(start) == MINUS || byteAt(start) == POINT))) return size;
  let address = skipDigits(start + usize(byteAt(start) == MINUS), end);
  if (address < end && byteAt(address) == POINT) address = skipDigits(address + 1, end);
  if (address < end && letterAt(address) == LOWER_E) {
    if (++address < end && isSignAt(address)) address++;
    if (address == end) return size;
    address = skipDigits(address, end);
  }
  return address == end ? -1 : i64(address - start);
}

function readExponent(address: usize, end: usize): i64 {
  const negative = byteAt(address) == MINUS;
  let exponent: i64 = 0;
  for (address += usize(isSignAt(address)); address < end; address++) {
    exponent = min(exponent * 10 + digitAt(address), HUGE_EXPONENT);
  }
  return negative ? -exponent : exponent;
}

/** The Float nearest to the big number times `10^tens`, or to a little more than that if digits were left out. */
function roundBig(tens: i32, truncated: bool): Float {
  // Aims at 60 bits, give or take two. A subnormal number gets two more than it can keep.
  const twos = min(60 - bigBitLength() - ((tens * LOG2_OF_TEN) >> 16), 2 - LOWEST_EXPONENT);
  const inexact = scaleBig(twos, tens) || truncated;
  const bits = bigLowBits() | u64(inexact);
  const excess = u64(max(63 - FRACTION_BITS - i32(clz(bits)), twos + LOWEST_EXPONENT));
  const belowHalf = (u64(1) << (excess - 1)) - 1;
  return composeFloat((bits + belowHalf + ((bits >> excess) & 1)) >> excess, i32(excess) - twos);
}

function readMagnitude(address: usize, end: usize): Float {
  let word: u64 = 0;
  let count = 0;
  let tens: i64 = 0;
  let afterPoint = false;
  let truncated = false;
  for (; address < end && letterAt(address) != LOWER_E; address++) {
    const digit = digitAt(address);
    if (digit > 9) {
      afterPoint = true;
    } else if (count == MOST_DIGITS) {
      if (digit != 0) truncated = true;
      if (!afterPoint) tens++;
    } else {
      if (count == DIGITS_PER_WORD) setBig(word);
      if (count < DIGITS_PER_WORD) word = word * 10 + digit;
      else multiplyAddBig(10, digit);
      if (word != 0) count++;
      if (afterPoint) tens--;
    }
  }
  if (address < end) tens += readExponent(address + 1, end);

  if (word == 0 || count + tens < -MOST_LEADING_ZEROS) return 0;
  if (count + tens > MOST_WHOLE_DIGITS) return Infinity;
  if (word <= HIDDEN_BIT * 2 && abs(tens) <= MOST_EXACT_TENS) {
    // Both operands are exact, so the one operation rounds correctly.
    let power: f64 = 1;
    for (let rest = abs(tens); rest > 0; rest--) power *= 10;
    return tens < 0 ? f64(word) / power : f64(word) * power;
  }
  if (count <= DIGITS_PER_WORD) setBig(word);
  return roundBig(i32(tens), truncated);
}

/**
 * The bytes from offset `from` up to `to` must match `[+-]? digit* (. digit*)? ([eE] [+-]? digit+)?`.
 * @pure
 */
export function floatFromDecimal(text: Text, from: Int, to: Int): Float {
  const first = textStart(text) + usize(from);
  const signed = from < to && isSignAt(first);
  const magnitude = readMagnitude(first + usize(signed), textStart(text) + usize(to));
  return signed && byteAt(first) == MINUS ? -magnitude : magnitude;
}
