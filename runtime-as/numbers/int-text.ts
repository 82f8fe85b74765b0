/** Ints as text, and back. */
import { STRING_TEXT } from "../layout";
import { asciiCharacter, newString, textBytes, textStart } from "../strings/text";
import { Int, Text } from "../values";
import {
  byteAt,
  digitAt,
  isSignAt,
  letterAt,
  LOWER_A,
  LOWER_B,
  LOWER_O,
  LOWER_X,
  MINUS,
  PLUS,
  UPPER_A,
  ZERO,
} from "./ascii";

/** A greater width or precision in a style counts as malformed. */
const LARGEST_STYLE_NUMBER: u32 = 0xffff;

/** `magnitude` is at most 2^63. */
export function countDigits(magnitude: u64): usize {
  let count: usize = 1;
  for (let limit: u64 = 10; limit <= magnitude; limit *= 10) count++;
  return count;
}

function decimalText(number: Int, width: usize): Text {
  let rest = u64(abs(number));
  const size = max(countDigits(rest) + usize(number < 0), width);
  const text = newString(size, size);
  let address = text + size;
  // Engines turn a division by a constant into a multiplication more readily in 32 bits.
  for (; rest > u64(u32.MAX_VALUE); rest /= 10) store<u8>(--address, ZERO + u32(rest % 10), STRING_TEXT);
  for (let low = u32(rest); address > text; low /= 10) store<u8>(--address, ZERO + (low % 10), STRING_TEXT);
  if (number < 0) store<u8>(text, MINUS, STRING_TEXT);
  return text;
}

/** @pure */
export function intToString(number: Int): Text {
  return u64(number) < 10 ? asciiCharacter(ZERO + u32(number)) : decimalText(number, 0);
}

function hexadecimalText(bits: u64, width: usize, letterA: u32): Text {
  const size = max(usize(67 - clz(bits | 1)) >> 2, width);
  const text = newString(size, size);
  for (let address = text + size; address > text; bits >>= 4) {
    const digit = u32(bits) & 15;
    store<u8>(--address, digit < 10 ? ZERO + digit : letterA + digit - 10, STRING_TEXT);
  }
  return text;
}

/** The width or precision that these bytes spell, or -1. */
export function readStyleNumber(address: usize, end: usize): i32 {
  if (address < end && byteAt(address) == PLUS) address++;
  if (address == end) return -1;
  let number: u32 = 0;
  for (; address < end; address++) {
    number = number * 10 + digitAt(address);
    if (digitAt(address) > 9 || number > LARGEST_STYLE_NUMBER) return -1;
  }
  return number;
}

/** @pure */
export function intToStyledString(number: Int, style: Text): Text {
  if (textBytes(style) == 0) return intToString(number);
  const last = textStart(style) + textBytes(style) - 1;
  const isHexadecimal = letterAt(last) == LOWER_X;
  const width = max(readStyleNumber(textStart(style), isHexadecimal ? last : last + 1), 0);
  if (!isHexadecimal) return decimalText(number, width);
  return hexadecimalText(number, width, byteAt(last) == LOWER_X ? LOWER_A : UPPER_A);
}

/** What the last `readInt` found. */
let intRead: Int = 0;

/** Gives what `intFault` does, and leaves the number in `intRead`. */
function readInt(text: Text, from: Int, to: Int, base: u32): Int {
  const start = textStart(text);
  const end = start + usize(to);
  let address = start + usize(from);
  let negative = false;
  if (base == 0) {
    if (address < end && isSignAt(address)) negative = byteAt(address++) == MINUS;
    const prefix = address + 1 < end && byteAt(address) == ZERO ? letterAt(address + 1) : 0;
    base = prefix == LOWER_X ? 16 : prefix == LOWER_O ? 8 : prefix == LOWER_B ? 2 : 10;
    if (base != 10) address += 2;
  }
  if (address == end) return to;
  let number: Int = 0;
  for (; address < end; address++) {
    let digit = digitAt(address);
    if (digit > 9) digit = letterAt(address) >= LOWER_A ? letterAt(address) - LOWER_A + 10 : base;
    if (digit >= base) return address - start;
    number = number * base + digit;
  }
  intRead = negative ? -number : number;
  return -1;
}

/**
 * -1 if the bytes from offset `from` up to `to` are digits of the base. Otherwise the offset of the first that is not,
 * or `to` if there are none. With base 0, a sign and a prefix such as `0x` may come first.
 * @pure
 */
export function intFault(text: Text, from: Int, to: Int, base: Int): Int {
  return readInt(text, from, to, u32(base));
}

/**
 * The value, wrapped to 64 bits, of text in which `intFault` finds none.
 * @pure
 */
export function intFromDigits(text: Text, from: Int, to: Int, base: Int): Int {
  readInt(text, from, to, u32(base));
  return intRead;
}
