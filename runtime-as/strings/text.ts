/**
 * Reading and making Strings. Offsets and sizes are in bytes; indexes and lengths are in characters.
 *
 * The string code works a block at a time, and relies on two promises of the heap: a block may be read from any byte of
 * an object, and one may be written from any byte of the newest object.
 */
import { allocateChecked, allocateSmall, outOfMemory } from "../heap";
import {
  CHARACTER_SIZE,
  CHARACTERS_ADDRESS,
  KIND_STRING,
  STRING_BYTES,
  STRING_INDEX,
  STRING_LENGTH,
  STRING_OWNER,
  STRING_START,
  STRING_TEXT,
  STRING_VIEW_FLAG,
} from "../layout";
import { Int, literal, Text } from "../values";

/** The size of a SIMD vector. */
export const BLOCK: usize = 16;
/** A String up to this size is always flat: copying it costs less than sharing it would. */
export const SHORT_STRING: usize = 64;
/** From this size on, the engine's call for `memory.copy` is worth its fixed cost. */
const BULK_COPY: usize = 256;

/** @inline */
export function ownerOf(text: Text): Text {
  return load<u32>(text, STRING_OWNER);
}

/** @inline */
export function startInOwner(text: Text): usize {
  return load<u32>(text, STRING_START);
}

/**
 * The address of the first byte.
 * @inline
 */
export function textStart(text: Text): usize {
  return ownerOf(text) + startInOwner(text);
}

/** @inline */
export function textBytes(text: Text): usize {
  return load<u32>(text, STRING_BYTES);
}

/** @inline */
export function textLength(text: Text): usize {
  return load<u32>(text, STRING_LENGTH);
}

/** @inline */
export function isAscii(text: Text): bool {
  return textBytes(text) == textLength(text);
}

/** @inline */
export function asciiCharacter(code: u32): Text {
  return CHARACTERS_ADDRESS + code * CHARACTER_SIZE;
}

/** @inline */
function initialize(text: Text, header: u32, owner: Text, start: usize, size: usize, length: usize): Text {
  store<u32>(text, header);
  store<u32>(text, owner, STRING_OWNER);
  store<u32>(text, 0, STRING_INDEX);
  store<u32>(text, start, STRING_START);
  store<u32>(text, size, STRING_BYTES);
  store<u32>(text, length, STRING_LENGTH);
  return text;
}

/** A flat String whose bytes, at STRING_TEXT, the caller writes. */
export function newString(size: usize, length: usize): Text {
  const text = size <= SHORT_STRING ? allocateSmall(size + STRING_TEXT) : allocateChecked(u64(size) + STRING_TEXT);
  return initialize(text, KIND_STRING, text, STRING_TEXT, size, length);
}

/**
 * The same without a call, for at most a few times SHORT_STRING bytes.
 * @inline
 */
export function newShortString(size: usize, length: usize): Text {
  const text = allocateSmall(size + STRING_TEXT);
  return initialize(text, KIND_STRING, text, STRING_TEXT, size, length);
}

export function newView(owner: Text, start: usize, size: usize, length: usize): Text {
  return initialize(allocateSmall(STRING_TEXT), KIND_STRING | STRING_VIEW_FLAG, owner, start, size, length);
}

/**
 * Copies `size` bytes, and may spoil the block after them.
 * @inline
 */
export function copyLoosely(to: usize, from: usize, size: usize): void {
  v128.store(to, v128.load(from));
  if (size > BLOCK) copyExactly(to, from, size);
}

export function copyExactly(to: usize, from: usize, size: usize): void {
  if (size < BLOCK || size >= BULK_COPY) {
    memory.copy(to, from, size);
    return;
  }
  const last = size - BLOCK;
  for (let offset: usize = 0; offset < last; offset += BLOCK) v128.store(to + offset, v128.load(from + offset));
  v128.store(to + last, v128.load(from + last));
}

/**
 * One bit for each of the first `size` bytes of a block, where `size` is at most BLOCK.
 * @inline
 */
export function firstBits(size: usize): u32 {
  return (1 << u32(size)) - 1;
}

/**
 * One bit for each byte of the block that starts a character. As signed numbers, the other bytes are the lowest.
 * @inline
 */
export function characterStarts(address: usize): u32 {
  return i8x16.bitmask(i8x16.gt_s(v128.load(address), i8x16.splat(-65)));
}

export function countCharacters(address: usize, size: usize): usize {
  let count: usize = 0;
  for (; size > BLOCK; size -= BLOCK, address += BLOCK) count += popcnt(characterStarts(address));
  return count + popcnt(characterStarts(address) & firstBits(size));
}

/** A copy of valid UTF-8 whose length is known. */
export function copyToString(address: usize, size: usize, length: usize): Text {
  if (size <= 1) return size == 1 ? asciiCharacter(load<u8>(address)) : literal("");
  const text = newString(size, length);
  copyLoosely(text + STRING_TEXT, address, size);
  return text;
}

/** A copy of valid UTF-8. */
export function stringFromMemory(address: usize, size: usize): Text {
  return copyToString(address, size, countCharacters(address, size));
}

/**
 * The number of characters from offset `from` up to `to`. It reads whichever is less: those, or the others.
 * @inline
 */
export function lengthOfSlice(text: Text, from: usize, to: usize): usize {
  return isAscii(text) ? to - from : countSlice(text, from, to);
}

function countSlice(text: Text, from: usize, to: usize): usize {
  const start = textStart(text);
  const size = textBytes(text);
  if (to - from <= size >> 1) return countCharacters(start + from, to - from);
  return textLength(text) - countCharacters(start, from) - countCharacters(start + to, size - to);
}

/**
 * The bytes from offset `from` up to `to`. A slice shares them only if it is a good part of what it would keep alive.
 * @pure
 */
export function stringSlice(text: Text, from: Int, to: Int): Text {
  const size = usize(to - from);
  const length = lengthOfSlice(text, usize(from), usize(to));
  const owner = ownerOf(text);
  const start = startInOwner(text) + usize(from);
  if (size <= SHORT_STRING || size < textBytes(owner) >> 2) return copyToString(owner + start, size, length);
  return newView(owner, start, size, length);
}

/** @pure */
export function stringRepeat(text: Text, count: Int): Text {
  const size = textBytes(text);
  if (count <= 0 || size == 0) return literal("");
  if (count > i64(u32.MAX_VALUE / size)) outOfMemory();
  const total = size * usize(count);
  const result = newString(total, textLength(text) * usize(count));
  const start = result + STRING_TEXT;
  copyLoosely(start, textStart(text), size);
  for (let done = size; done < total; done <<= 1) copyLoosely(start + done, start, min(done, total - done));
  return result;
}
