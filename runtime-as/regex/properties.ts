/**
 * Finds the set that `\p{...}` names. The table PROPERTIES holds directories, then the sets from PROPERTY_SETS on.
 *
 *     directory:  entry ... 0
 *     entry:      (length, name) ... 0, two 16-bit columns
 *     set:        the distance back to a base set ... 0, a packed set (unicode/packed.ts)
 *
 * A column is the offset of a set; a script has one for `sc` and one for `scx`. In KEY_DIRECTORY the columns are the
 * offset of a directory and which of its columns to use. A set is the symmetric difference of its parts.
 */
import { packedAt, readVarint, seekPacked } from "../unicode/packed";
import {
  BINARY_PROPERTY_DIRECTORY,
  CATEGORY_DIRECTORY,
  KEY_DIRECTORY,
  PROPERTY_SETS,
  SCRIPT_DIRECTORY,
} from "../unicode/tables";
import { literal } from "../values";
import { isLetter, isOneOf, LOWER_CASE_BIT } from "./ascii";
import { newWords, Words } from "./scratch";
import { addToPile, ASCII_END, CharacterSet, mergePile, Operation, unpackSet } from "./sets";

const COLUMNS_SIZE = 4;

/** The address of PROPERTIES, or 0 for a pattern with no `\p`. It is handed in so that a module can do without it. */
let table: usize = 0;

export function useProperties(address: usize): void {
  table = address;
}

/** The characters of `written` from `start` to `end`, without case, spaces, `_`, `-` and a leading `is`. */
export function looseName(written: Words, start: i32, end: i32): Words {
  const name = newWords();
  const hasPrefix =
    end - start >= 2 && isOneOf(literal("iI"), written.at(start)) && isOneOf(literal("sS"), written.at(start + 1));
  for (let index = hasPrefix ? start + 2 : start; index < end; index++) {
    const code = written.at(index);
    if (code < ASCII_END && !isOneOf(literal(" _-"), code)) name.push(isLetter(code) ? code | LOWER_CASE_BIT : code);
  }
  return name;
}

export function findProperty(name: Words): CharacterSet | null {
  let columns = findEntry(BINARY_PROPERTY_DIRECTORY, name);
  if (columns == 0) columns = findEntry(CATEGORY_DIRECTORY, name);
  if (columns == 0) columns = findEntry(SCRIPT_DIRECTORY, name);
  return setIn(columns, 0);
}

/** Gives 0 if there is no such key. */
export function findKey(name: Words): usize {
  return findEntry(KEY_DIRECTORY, name);
}

export function findValue(key: usize, name: Words): CharacterSet | null {
  return setIn(findEntry(load<u16>(key), name), load<u16>(key, 2));
}

/** The address of the entry's columns, or 0. */
function findEntry(directory: i32, name: Words): usize {
  if (table == 0) return 0;
  for (let at = table + directory; load<u8>(at) != 0; at += 1 + COLUMNS_SIZE) {
    let found = false;
    for (; load<u8>(at) != 0; at += 1 + usize(load<u8>(at))) found = found || isName(at, name);
    if (found) return at + 1;
  }
  return 0;
}

function isName(at: usize, name: Words): bool {
  if (i32(load<u8>(at)) != name.length) return false;
  for (let index = 0; index < name.length; index++) {
    if (i32(load<u8>(at + index, 1)) != name.at(index)) return false;
  }
  return true;
}

function setIn(columns: usize, column: i32): CharacterSet | null {
  if (columns == 0) return null;
  const pile = newWords();
  const parts = newWords();
  parts.push(i32(table) + PROPERTY_SETS + i32(load<u16>(columns + column * 2)));
  while (parts.length > 0) {
    const part = parts.pop();
    seekPacked(part);
    for (let distance = readVarint(); distance != 0; distance = readVarint()) parts.push(part - distance);
    addToPile(pile, unpackSet(packedAt), Operation.SymmetricDifference);
  }
  return mergePile(pile, Operation.SymmetricDifference);
}
