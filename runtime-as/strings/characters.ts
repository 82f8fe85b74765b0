/**
 * Finding the character with a given index in text that is not ASCII, in constant time amortised.
 *
 * A character near either end is found by counting. For the others a String gets a table, an array of bytes with the
 * offset of every STRIDE-th character, which is filled only as far as has been asked for:
 *
 *     | header | size | entries filled | offset of character 0 | offset of character STRIDE | ...
 *
 * Views that start where their owner does are prefixes of one text, so they share the owner's table. That keeps the
 * table of a String that is appended to.
 */
import { allocateArray, arrayBytes } from "../arrays";
import { storeRef } from "../heap";
import { ARRAY_ITEMS, KIND_BYTES, STRING_INDEX, STRING_UNINDEXED_BYTES } from "../layout";
import { Bytes, Int, Text } from "../values";
import {
  BLOCK,
  characterStarts,
  copyToString,
  isAscii,
  ownerOf,
  startInOwner,
  textBytes,
  textLength,
  textStart,
} from "./text";
import { encodedSize, previousCharacter } from "./utf8";

const STRIDE: usize = 16;
const FILLED = ARRAY_ITEMS;
const ENTRIES = ARRAY_ITEMS + 4;

/** The address of the character `count` places after the one at `address`. There must be one. */
function skipCharacters(address: usize, count: usize): usize {
  let starts = characterStarts(address);
  while (popcnt(starts) <= count) {
    count -= popcnt(starts);
    address += BLOCK;
    starts = characterStarts(address);
  }
  for (; count > 0; count--) starts &= starts - 1;
  return address + ctz(starts);
}

/** Can allocate. */
function tableReaching(text: Text, entry: usize): Bytes {
  const holder = startInOwner(text) == startInOwner(ownerOf(text)) ? ownerOf(text) : text;
  let table: Bytes = load<u32>(holder, STRING_INDEX);
  if (table != 0 && entry < load<u32>(table, FILLED)) return table;

  const needed = (entry + 1) * 4 + (ENTRIES - ARRAY_ITEMS);
  if (table == 0 || needed > arrayBytes(table)) {
    const bigger = allocateArray(KIND_BYTES, needed * 2);
    if (table == 0) store<u64>(bigger, 1, FILLED);
    else memory.copy(bigger + ARRAY_ITEMS, table + ARRAY_ITEMS, arrayBytes(table));
    storeRef(holder + STRING_INDEX, bigger);
    table = bigger;
  }
  const start = textStart(text);
  for (let next: usize = load<u32>(table, FILLED); next <= entry; next++) {
    const previous = start + load<u32>(table + (next - 1) * 4, ENTRIES);
    store<u32>(table + next * 4, skipCharacters(previous, STRIDE) - start, ENTRIES);
  }
  store<u32>(table, entry + 1, FILLED);
  return table;
}

/**
 * The offset of the character with this index, which may also be the length.
 * @pure
 */
export function stringOffset(text: Text, index: Int): Int {
  if (isAscii(text)) return index;
  const start = textStart(text);
  const wanted = usize(index);
  let fromEnd = textLength(text) - wanted;
  let address = start;
  if (fromEnd < STRIDE >> 1) {
    for (address += textBytes(text); fromEnd > 0; fromEnd--) address = previousCharacter(address);
  } else if (wanted < STRIDE || textBytes(text) <= usize(STRING_UNINDEXED_BYTES)) {
    address = skipCharacters(start, wanted);
  } else {
    const entry = wanted / STRIDE;
    address = skipCharacters(start + load<u32>(tableReaching(text, entry) + entry * 4, ENTRIES), wanted % STRIDE);
  }
  return address - start;
}

/**
 * The character that starts at a byte offset.
 * @pure
 */
export function stringCharacterAt(text: Text, offset: Int): Text {
  const address = textStart(text) + usize(offset);
  return copyToString(address, encodedSize(load<u8>(address)), 1);
}

/** @pure */
export function stringCharacter(text: Text, index: Int): Text {
  return stringCharacterAt(text, stringOffset(text, index));
}
