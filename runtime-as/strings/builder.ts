/**
 * Collects the pieces of a String without making a String of each stage. A builder is an array of bytes:
 *
 *     | header | size | bytes used | characters | text ... | at least one spare block |
 *
 * Appending gives the builder to use from then on, which is a bigger one if this one was full.
 */
import { allocateArray, arrayBytes } from "../arrays";
import { LARGEST_OBJECT } from "../heap";
import { ARRAY_ITEMS, KIND_BYTES } from "../layout";
import { Bytes, Int, Text } from "../values";
import { BLOCK, copyExactly, copyLoosely, copyToString, lengthOfSlice, textBytes, textLength, textStart } from "./text";

const USED = ARRAY_ITEMS;
const CHARACTERS = ARRAY_ITEMS + 4;
const TEXT = ARRAY_ITEMS + 8;
const OVERHEAD: usize = TEXT - ARRAY_ITEMS + BLOCK;
const FIRST_CAPACITY: usize = 96;

export function builderNew(): Bytes {
  const builder = allocateArray(KIND_BYTES, OVERHEAD + FIRST_CAPACITY);
  store<u64>(builder, 0, USED);
  return builder;
}

function grow(builder: Bytes, needed: usize): Bytes {
  const doubled = min(u64(needed) << 1, u64(LARGEST_OBJECT - ARRAY_ITEMS));
  const bigger = allocateArray(KIND_BYTES, max(doubled, u64(needed)));
  copyExactly(bigger + ARRAY_ITEMS, builder + ARRAY_ITEMS, arrayBytes(builder));
  return bigger;
}

export function appendMemory(builder: Bytes, address: usize, size: usize, length: usize): Bytes {
  const used: usize = load<u32>(builder, USED);
  const needed = used + size + OVERHEAD;
  if (needed > arrayBytes(builder)) builder = grow(builder, needed);
  store<u32>(builder, used + size, USED);
  store<u32>(builder, load<u32>(builder, CHARACTERS) + length, CHARACTERS);
  copyLoosely(builder + TEXT + used, address, size);
  return builder;
}

export function builderAppend(builder: Bytes, text: Text): Bytes {
  return appendMemory(builder, textStart(text), textBytes(text), textLength(text));
}

export function builderAppendSlice(builder: Bytes, text: Text, from: Int, to: Int): Bytes {
  const length = lengthOfSlice(text, usize(from), usize(to));
  return appendMemory(builder, textStart(text) + usize(from), usize(to - from), length);
}

export function builderText(builder: Bytes): Text {
  return copyToString(builder + TEXT, load<u32>(builder, USED), load<u32>(builder, CHARACTERS));
}
