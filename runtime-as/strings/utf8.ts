/** Code points, and the passage between Strings and bytes that may not be UTF-8. */
import { allocateArray } from "../arrays";
import { ARRAY_ITEMS, KIND_BYTES } from "../layout";
import { Bool, Bytes, Int, Text } from "../values";
import { appendMemory, builderNew, builderText } from "./builder";
import { BLOCK, copyLoosely, copyToString, countCharacters, stringFromMemory, textBytes, textStart } from "./text";

const REPLACEMENT_CHARACTER: u32 = 0xfffd;
/** Where `encode` leaves its bytes. */
const ENCODED: usize = memory.data(4);

/**
 * The size of the character whose first byte this is.
 * @inline
 */
export function encodedSize(first: u32): usize {
  return max(clz(~(first << 24)), 1);
}

/** The address of the character that ends at `address`. */
export function previousCharacter(address: usize): usize {
  do address--;
  while ((load<u8>(address) & 0xc0) == 0x80);
  return address;
}

export function decode(address: usize): u32 {
  let code: u32 = load<u8>(address);
  if (code < 0x80) return code;
  const size = encodedSize(code);
  code &= 0x7f >> size;
  for (let offset: usize = 1; offset < size; offset++) code = (code << 6) | (load<u8>(address + offset) & 0x3f);
  return code;
}

/** Gives the size. */
function encode(code: u32): usize {
  const size: u32 = 1 + u32(code >= 0x80) + u32(code >= 0x800) + u32(code >= 0x10000);
  for (let offset = size - 1; offset > 0; offset--, code >>= 6) store<u8>(ENCODED + offset, 0x80 | (code & 0x3f));
  store<u8>(ENCODED, size == 1 ? code : code | (0xff00 >> size));
  return size;
}

export function appendCodePoint(builder: Bytes, code: u32): Bytes {
  return appendMemory(builder, ENCODED, encode(code), 1);
}

/**
 * The code point of the character that starts at a byte offset.
 * @pure
 */
export function stringCodePoint(text: Text, offset: Int): Int {
  return decode(textStart(text) + usize(offset));
}

/**
 * `code` must be a Unicode scalar value.
 * @pure
 */
export function stringFromCodePoint(code: Int): Text {
  return copyToString(ENCODED, encode(u32(code)), 1);
}

/**
 * The size of the character at `address`, whose first byte is not ASCII. If it is malformed, the result is minus the
 * number of bytes that could still have begun a character, and at least one.
 */
function checkCharacter(address: usize, end: usize): isize {
  const first: u32 = load<u8>(address);
  if (first < 0xc2 || first > 0xf4) return -1;
  // The range of the second byte rules out overlong forms, surrogates, and code points past U+10FFFF.
  let lowest: u32 = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
  let highest: u32 = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
  const size = encodedSize(first);
  for (let offset: usize = 1; offset < size; offset++) {
    const byte: u32 = load<u8>(address + offset);
    if (address + offset == end || byte < lowest || byte > highest) return -isize(offset);
    lowest = 0x80;
    highest = 0xbf;
  }
  return size;
}

/** The address of the first malformed character, or `end`. */
function endOfValid(address: usize, end: usize): usize {
  while (address < end) {
    if (load<i8>(address) >= 0) {
      address += ctz(i8x16.bitmask(v128.load(address)) | (1 << u32(BLOCK)));
    } else {
      const size = checkCharacter(address, end);
      if (size < 0) return address;
      address += size;
    }
  }
  return end;
}

export function isUtf8(address: usize, size: usize): bool {
  return endOfValid(address, address + size) == address + size;
}

/** Puts U+FFFD for each malformed character, as web browsers do. */
export function stringFromMemoryLossy(address: usize, size: usize): Text {
  const end = address + size;
  let fault = endOfValid(address, end);
  if (fault == end) return stringFromMemory(address, size);
  let builder = builderNew();
  while (true) {
    builder = appendMemory(builder, address, fault - address, countCharacters(address, fault - address));
    if (fault == end) return builderText(builder);
    builder = appendCodePoint(builder, REPLACEMENT_CHARACTER);
    address = fault - checkCharacter(fault, end);
    fault = endOfValid(address, end);
  }
}

export function bytesAreUtf8(bytes: Bytes, from: Int, to: Int): Bool {
  return isUtf8(bytes + ARRAY_ITEMS + usize(from), usize(to - from));
}

/** The bytes must be UTF-8. */
export function stringFromBytes(bytes: Bytes, from: Int, to: Int): Text {
  return stringFromMemory(bytes + ARRAY_ITEMS + usize(from), usize(to - from));
}

export function stringFromBytesLossy(bytes: Bytes, from: Int, to: Int): Text {
  return stringFromMemoryLossy(bytes + ARRAY_ITEMS + usize(from), usize(to - from));
}

export function stringToBytes(text: Text): Bytes {
  const bytes = allocateArray(KIND_BYTES, textBytes(text));
  copyLoosely(bytes + ARRAY_ITEMS, textStart(text), textBytes(text));
  return bytes;
}
