/** Floats as text: with the fewest digits that identify them, or exactly to a number of decimals. */
import { STRING_TEXT } from "../layout";
import { stringConcat } from "../strings/concat";
import { newString, textBytes, textStart } from "../strings/text";
import { Float, Int, literal, Text } from "../values";
import { byteAt, letterAt, LOWER_E, MINUS, POINT, ZERO } from "./ascii";
import { bigIsZero, bigLowBits, divideBig, multiplyAddBig, scaleBig, setBig, shiftBigRight } from "./big";
import { exponentOf, HIDDEN_BIT, isNegative, LOWEST_EXPONENT, significandOf } from "./float-bits";
import { countDigits, intToString, readStyleNumber } from "./int-text";

/** log10(2) and log10(4/3), with 22 bits after the point. That is enough for the floor to be right at any exponent. */
const LOG10_OF_TWO: i32 = 1262611;
const LOG10_OF_FOUR_THIRDS: i32 = 524031;

/** What `findShortest` found: the magnitude is `digits * 10^tens`, and `digits` has no trailing zero. */
let digits: u64 = 0;
let tens: i32 = 0;

/** `number * 2^twos / 10^tens`, made odd if it is not whole. It compares with even numbers as the true value does. */
function scaleToOdd(number: u64, twos: i32): u64 {
  setBig(number);
  const inexact = scaleBig(twos, -tens);
  return bigLowBits() | u64(inexact);
}

/**
 * Follows the idea of Raffaello Giulietti's Schubfach method. The decimals that read back as the number form an interval
 * around it. In units of the greatest power of ten that is not wider, the interval holds at least one whole number and
 * at most one multiple of ten. That multiple is the shortest if there is one, and else the nearest whole number is.
 */
function findShortestInInterval(significand: u64, exponent: i32): void {
  // Below a power of two, Floats are twice as dense.
  const lopsided = significand == HIDDEN_BIT && exponent > LOWEST_EXPONENT;
  tens = (exponent * LOG10_OF_TWO - (lopsided ? LOG10_OF_FOUR_THIRDS : 0)) >> 22;
  // These three are in quarters of a unit. Reading rounds ties to even, so only an even significand owns its bounds.
  const lowest = scaleToOdd(significand * 4 - (lopsided ? 1 : 2), exponent) + (significand & 1);
  const highest = scaleToOdd(significand * 4 + 2, exponent) - (significand & 1);
  const multipleOfTen = highest / 40;
  if (multipleOfTen * 40 >= lowest) {
    digits = multipleOfTen;
    tens++;
    return;
  }
  const nearest = (scaleToOdd(significand * 4, exponent) + 2) >> 2;
  digits = min(max(nearest, (lowest + 3) >> 2), highest >> 2);
}

function findShortest(number: Float): void {
  const magnitude = abs(number);
  if (magnitude < f64(HIDDEN_BIT) && floor(magnitude) == magnitude) {
    digits = u64(magnitude);
    tens = 0;
  } else {
    findShortestInInterval(significandOf(number), exponentOf(number));
  }
  if (digits == 0) return;
  for (; digits % 10000 == 0; tens += 4) digits /= 10000;
  for (; digits % 10 == 0; tens++) digits /= 10;
}

function specialText(number: Float): Text {
  return number > 0 ? literal("inf") : number < 0 ? literal("-inf") : literal("NaN");
}

/** Writes out `digits * 10^power` without an exponent. */
function positionalText(negative: bool, power: i32): Text {
  const decimals = max(-power, 0);
  const wholeDigits = max(i32(countDigits(digits)) + power, 1);
  const size = usize(i32(negative) + wholeDigits + (decimals > 0 ? decimals + 1 : 0));
  const text = newString(size, size);
  store<u8>(text, MINUS, STRING_TEXT);
  let address = text + size;
  let rest = digits;
  for (let place = -decimals; place < wholeDigits; place++) {
    const higher = place < power ? rest : rest / 10;
    store<u8>(--address, place < power ? ZERO : ZERO + u32(rest - higher * 10), STRING_TEXT);
    if (place == -1) store<u8>(--address, POINT, STRING_TEXT);
    rest = higher;
  }
  return text;
}

/** @pure */
export function floatToString(number: Float): Text {
  if (!isFinite(number)) return specialText(number);
  findShortest(number);
  return positionalText(isNegative(number), tens);
}

/**
 * The same digits in the form `-1.25e-7`.
 * @pure
 */
export function floatToScientific(number: Float): Text {
  if (!isFinite(number)) return specialText(number);
  findShortest(number);
  const decimals = i32(countDigits(digits)) - 1;
  const mantissa = positionalText(isNegative(number), -decimals);
  return stringConcat(stringConcat(mantissa, literal("e")), intToString(tens + decimals));
}

/** Room for the longest exact text of a Float: a sign, 16 whole digits, a point and 1,074 decimals. */
const EXACT_TEXT_SIZE = 1092;
const EXACT_TEXT: usize = memory.data(EXACT_TEXT_SIZE);

/**
 * The exact value rounded to a number of decimals, ties to even. That number is from 0 to 65,535.
 * @pure
 */
export function floatToFixed(number: Float, decimals: Int): Text {
  if (!isFinite(number)) return specialText(number);
  // Each factor of one half adds one decimal. Any further decimals are zeros.
  const exactDecimals = min(i32(decimals), max(-exponentOf(number), 0));
  setBig(significandOf(number));
  const inexact = scaleBig(exponentOf(number) + 1, exactDecimals);
  const atLeastHalf = shiftBigRight(1);
  if (atLeastHalf && (inexact || (bigLowBits() & 1) != 0)) multiplyAddBig(1, 1);

  const end = EXACT_TEXT + EXACT_TEXT_SIZE;
  let address = end;
  let group: u32 = 0;
  for (let count = 0; count <= exactDecimals || group != 0 || !bigIsZero(); count++, group /= 10) {
    if (count == exactDecimals && decimals > 0) store<u8>(--address, POINT);
    if (count % 9 == 0) group = divideBig(1000000000);
    store<u8>(--address, ZERO + (group % 10));
  }
  if (isNegative(number)) store<u8>(--address, MINUS);

  const exactSize = end - address;
  const size = exactSize + usize(decimals) - exactDecimals;
  const text = newString(size, size);
  for (let offset: usize = 0; offset < size; offset++) {
    store<u8>(text + offset, offset < exactSize ? byteAt(address + offset) : ZERO, STRING_TEXT);
  }
  return text;
}

/** @pure */
export function floatToStyledString(number: Float, style: Text): Text {
  const start = textStart(style);
  if (textBytes(style) >= 2 && byteAt(start) == POINT) {
    if (textBytes(style) == 2 && letterAt(start + 1) == LOWER_E) return floatToScientific(number);
    const decimals = readStyleNumber(start + 1, start + textBytes(style));
    if (decimals >= 0) return floatToFixed(number, decimals);
  }
  return floatToString(number);
}
