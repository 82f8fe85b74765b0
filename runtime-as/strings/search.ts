/** Searching in Strings, in time linear in the text. Arguments and results are byte offsets. */
import { allocateArray } from "../arrays";
import { ARRAY_ITEMS, KIND_BYTES } from "../layout";
import { Int, Text } from "../values";
import { firstDifference } from "./compare";
import { BLOCK, textBytes, textStart } from "./text";

/** How many bytes the comparison of false candidates may read for each byte that the search advances. */
const COMPARISONS_PER_BYTE: u64 = 16;

/**
 * One bit for each byte of the block that is `byte`.
 * @inline
 */
function occurrences(address: usize, byte: v128): u32 {
  return i8x16.bitmask(i8x16.eq(v128.load(address), byte));
}

/**
 * The first occurrence of `part` at or after `from`, or -1. The candidates are the places where its first and last
 * bytes both fit. If the text is so repetitive that checking them threatens to be quadratic, the search changes method.
 * @pure
 */
export function stringFind(text: Text, part: Text, from: Int): Int {
  const size = textBytes(part);
  if (from + i64(size) > i64(textBytes(text))) return -1;
  if (size == 0) return from;
  const start = textStart(text);
  const partStart = textStart(part);
  const lastPlace = textBytes(text) - size;
  const firstByte = v128.load8_splat(partStart);
  const lastByte = v128.load8_splat(partStart + size - 1);
  let compared: u64 = 0;
  for (let block = usize(from); block <= lastPlace; block += BLOCK) {
    let candidates = occurrences(start + block, firstByte) & occurrences(start + block + size - 1, lastByte);
    for (; candidates != 0; candidates &= candidates - 1) {
      const place = block + ctz(candidates);
      if (place > lastPlace) return -1;
      if (size <= 2) return place;
      const matched = firstDifference(start + place, partStart, size);
      if (matched >= size) return place;
      compared += matched;
      if (compared > u64(place - usize(from) + size) * COMPARISONS_PER_BYTE) return findByBorders(text, part, place);
    }
  }
  return -1;
}

/**
 * How much of `part` is matched after one more byte. A border of a text is a shorter prefix that is also its suffix,
 * and `borders` holds the size of the longest for each prefix of `part`.
 */
function advance(part: usize, borders: usize, matched: usize, byte: u8): usize {
  while (load<u8>(part + matched) != byte) {
    if (matched == 0) return 0;
    matched = load<u32>(borders + matched * 4);
  }
  return matched + 1;
}

/** The Knuth-Morris-Pratt search, which never goes back in the text. Allocates. */
function findByBorders(text: Text, part: Text, from: usize): Int {
  const size = textBytes(part);
  const partStart = textStart(part);
  const borders = allocateArray(KIND_BYTES, u64(size) * 4) + ARRAY_ITEMS;
  let matched: usize = 0;
  for (let prefix: usize = 1; prefix < size; prefix++) {
    store<u32>(borders + prefix * 4, matched);
    matched = advance(partStart, borders, matched, load<u8>(partStart + prefix));
  }
  matched = 0;
  for (let offset = from; offset < textBytes(text); offset++) {
    matched = advance(partStart, borders, matched, load<u8>(textStart(text) + offset));
    if (matched == size) return offset + 1 - size;
  }
  return -1;
}

/**
 * The first place at or after `from` that holds one of two bytes, or else the size of the text.
 * @pure
 */
export function stringFindEither(text: Text, one: Int, other: Int, from: Int): Int {
  const start = textStart(text);
  const size = textBytes(text);
  for (let block = usize(from); block < size; block += BLOCK) {
    const found = occurrences(start + block, i8x16.splat(i8(one))) | occurrences(start + block, i8x16.splat(i8(other)));
    if (found != 0) return min(block + ctz(found), size);
  }
  return size;
}
