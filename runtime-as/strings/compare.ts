/** Comparing and hashing Strings. Nothing here allocates. */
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
