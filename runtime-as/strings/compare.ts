/** Comparing and hashing Strings. Nothing here allocates. */
import { Bool, Int, Text } from "../values";
import { BLOCK, firstBits, textBytes, textStart } from "./text";

/**
 * One bit for each byte in which two blocks differ.
 * @inline
 */
function differences(left: usize, right: usize): u32 {
  return i8x16.bitmask(i8x16.ne(v128.load(left), v128.load(right)));
}

/** The offset of the first byte that differs, or at least `size` if none does. */
export function firstDifference(left: usize, right: usize, size: usize): usize {
  let offset: usize = 0;
  do {
    const differing = differences(left + offset, right + offset);
    if (differing != 0) return offset + ctz(differing);
    offset += BLOCK;
  } while (offset < size);
  return size;
}

/** @pure */
export function stringEqual(left: Text, right: Text): Bool {
  const size = textBytes(left);
  if (size != textBytes(right)) return false;
  if (size <= BLOCK) return (differences(textStart(left), textStart(right)) & firstBits(size)) == 0;
  return left == right || firstDifference(textStart(left), textStart(right), size) >= size;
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

const HASH_FACTOR: u64 = 31;
const HASH_FACTOR_2: u64 = HASH_FACTOR * HASH_FACTOR;
const HASH_FACTOR_4: u64 = HASH_FACTOR_2 * HASH_FACTOR_2;
const EVEN_BYTES: u64 = 0x00ff00ff00ff00ff;
const EVEN_PAIRS: u64 = 0x0000ffff0000ffff;

/**
 * The hash of eight bytes. Neighbours are combined in lanes of 16, 32 and 64 bits, none of which can overflow.
 * @inline
 */
function hashOfWord(word: u64): u64 {
  const pairs = (word & EVEN_BYTES) * HASH_FACTOR + ((word >> 8) & EVEN_BYTES);
  const halves = (pairs & EVEN_PAIRS) * HASH_FACTOR_2 + ((pairs >> 16) & EVEN_PAIRS);
  return u64(u32(halves)) * HASH_FACTOR_4 + (halves >> 32);
}

/**
 * `31 * hash + byte` over all bytes. The language fixes this function, because the order of a Map depends on it.
 * @pure
 */
export function stringHash(text: Text): Int {
  const start = textStart(text);
  const size = textBytes(text);
  if (size == 0) return 0;
  // Zeros in front do not change a hash, so the text is padded there to whole words.
  const padding = -size & 7;
  let hash = hashOfWord(load<u64>(start) << u64(padding * 8));
  for (let offset: usize = 8 - padding; offset < size; offset += 8) {
    hash = hash * (HASH_FACTOR_4 * HASH_FACTOR_4) + hashOfWord(load<u64>(start + offset));
  }
  return hash;
}
