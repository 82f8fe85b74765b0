/** Comparing and hashing Strings. Only `editDistance` allocates. */
import { allocateArray } from "../arrays";
import { ARRAY_ITEMS, KIND_BYTES } from "../layout";
import { Bool, Int, Text } from "../values";
import { BLOCK, textBytes, textStart } from "./text";

/** The offset of the first byte that differs, or at least `size` if none does. */
export function firstDifference(left: usize, right: usize, size: usize): usize {
  let offset: usize = 0;
  do {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(left + offset), v128.load(right + offset)));
    if (differing != 0) return offset + ctz(differing);
    offset += BLOCK;
  } while (offset < size);
  return size;
}

/** @pure */
export function stringEqual(left: Text, right: Text): Bool {
  if (left == right) return true;
  const size = textBytes(left);
  return size == textBytes(right) && firstDifference(textStart(left), textStart(right), size) >= size;
}

/**
 * Whether `part` occurs at a byte offset, which may be anything.
 * @pure
 */
export function stringHasAt(text: Text, part: Text, offset: Int): Bool {
  const size = textBytes(part);
  if (offset < 0 || offset > i64(textBytes(text)) - i64(size)) return false;
  return firstDifference(textStart(text) + usize(offset), textStart(part), size) >= size;
}

/**
 * Negative, zero or positive, by the order of code points.
 * @pure
 */
export function stringCompare(left: Text, right: Text): Int {
  const shared = min(textBytes(left), textBytes(right));
  const offset = firstDifference(textStart(left), textStart(right), shared);
  if (offset >= shared) return i64(textBytes(left)) - i64(textBytes(right));
  return i64(load<u8>(textStart(left) + offset)) - i64(load<u8>(textStart(right) + offset));
}

/**
 * The language fixes this function, because the order of a Map depends on it.
 * @pure
 */
export function stringHash(text: Text): Int {
  let address = textStart(text);
  const end = address + textBytes(text);
  let hash: i64 = 0;
  for (; address < end; address++) hash = hash * 31 + i64(load<u8>(address));
  return hash;
}

/**
 * How many insertions, deletions, replacements and swaps of neighbouring bytes turn one name into the other.
 * @pure
 */
export function editDistance(left: Text, right: Text): Int {
  const leftStart = textStart(left);
  const rightStart = textStart(right);
  // Three rows of the usual table, which take turns.
  const rowSize = (textBytes(right) + 1) * 4;
  let row = allocateArray(KIND_BYTES, u64(textBytes(right) + 1) * 12) + ARRAY_ITEMS;
  let previous = row + rowSize;
  let earlier = previous + rowSize;
  let distance: u32 = 0;
  for (let i: usize = 0; i <= textBytes(left); i++) {
    const reused = earlier;
    earlier = previous;
    previous = row;
    row = reused;
    for (let j: usize = 0; j <= textBytes(right); j++) {
      const cell = j * 4;
      if (i == 0 || j == 0) {
        distance = i + j;
      } else {
        // The last two bytes of each prefix, the later one on top.
        const leftPair: u32 = load<u16>(leftStart + i - 2);
        const rightPair: u32 = load<u16>(rightStart + j - 2);
        const replaced = load<u32>(previous + cell - 4) + u32(leftPair >> 8 != rightPair >> 8);
        distance = min(min(distance, load<u32>(previous + cell)) + 1, replaced);
        const swapped = i > 1 && j > 1 && leftPair == ((rightPair >> 8) | ((rightPair & 0xff) << 8));
        if (swapped) distance = min(distance, load<u32>(earlier + cell - 8) + 1);
      }
      store<u32>(row + cell, distance);
    }
  }
  return distance;
}
