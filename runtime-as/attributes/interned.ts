/**
 * The set of objects that must be unique: attribute names, and shapes (see shapes.ts). It is a weak table with linear
 * probing, whose payloads are hashes. An entry with a hash but no address once held an object that has died.
 *
 * Its members are static or born in the old space, so minor collections need not look at it.
 */
import { arrayBytes, newBytes } from "../arrays";
import { allocateOld } from "../heap";
import {
  ARRAY_ITEMS,
  KIND_STRING,
  PROGRAM_NAMES_END,
  PROGRAM_NAMES_START,
  ROOT_INTERNED,
  STRING_BYTES,
  STRING_INDEX,
  STRING_LENGTH,
  STRING_OWNER,
  STRING_START,
  STRING_TEXT,
  WEAK_ENTRY_SIZE,
  WEAK_PAYLOAD,
} from "../layout";
import { program } from "../program";
import { stringEqual } from "../strings/compare";
import { textBytes, textStart } from "../strings/text";
import { Bytes, kindOfObject, Ref, Text } from "../values";

const LEAST_ENTRIES: usize = 64;

/** How many more entries can be used before the table is half full. */
let freeEntries: usize = 0;
/** How much of the program's list of names is in the table, in bytes. */
let staticNamesAdded: usize = 0;

/** A hash of `seed` and the name's text, which unlike an address survives a collection. Never 0. Does not allocate. */
export function hashName(name: Text, seed: u32): u32 {
  const start = textStart(name);
  let hash = seed ^ 0x811c9dc5;
  for (let offset: usize = 0; offset < textBytes(name); offset++) hash = (hash ^ load<u8>(start + offset)) * 0x01000193;
  return (hash ^ (hash >> 15)) | 0x80000000;
}

/** The entry that the given probe for a hash looks at. @inline */
function entryAt(table: Bytes, probe: u32): usize {
  return table + ARRAY_ITEMS + ((probe * WEAK_ENTRY_SIZE) & (arrayBytes(table) - 1));
}

/** The member with this hash that follows `previous` (0 for the first), or 0. Does not allocate. */
export function nextWithHash(hash: u32, previous: Ref): Ref {
  const table = load<Bytes>(ROOT_INTERNED);
  if (table == 0) return 0;
  let probe = hash;
  while (true) {
    const entry = entryAt(table, probe++);
    const stored = load<u32>(entry, WEAK_PAYLOAD);
    if (stored == 0) return 0;
    const member = load<Ref>(entry);
    if (stored != hash || member == 0) continue;
    if (previous == 0) return member;
    if (previous == member) previous = 0;
  }
}

/** Allocates. */
export function addInterned(member: Ref, hash: u32): void {
  if (freeEntries == 0) rebuildTable();
  const table = load<Bytes>(ROOT_INTERNED);
  let probe = hash;
  while (load<u32>(entryAt(table, probe), WEAK_PAYLOAD) != 0) probe++;
  store<Ref>(entryAt(table, probe), member);
  store<u32>(entryAt(table, probe), hash, WEAK_PAYLOAD);
  freeEntries--;
}

/** Moves the living members to a table that they fill to at most a third. */
function rebuildTable(): void {
  const old = load<Bytes>(ROOT_INTERNED);
  const first = old + ARRAY_ITEMS;
  const end = old == 0 ? first : first + arrayBytes(old);
  let living: usize = 0;
  for (let entry = first; entry < end; entry += WEAK_ENTRY_SIZE) living += usize(load<Ref>(entry) != 0);
  let entries = LEAST_ENTRIES;
  while (entries < living * 3) entries *= 2;
  store<Bytes>(ROOT_INTERNED, newBytes(i64(entries) * WEAK_ENTRY_SIZE));
  freeEntries = entries / 2;
  for (let entry = first; entry < end; entry += WEAK_ENTRY_SIZE) {
    if (load<Ref>(entry) != 0) addInterned(load<Ref>(entry), load<u32>(entry, WEAK_PAYLOAD));
  }
}

/** The one String with this text that serves as an attribute name. Allocates. */
export function intern(name: Text): Text {
  const staticNames = load<usize>(program, PROGRAM_NAMES_START);
  for (; staticNames + staticNamesAdded < load<usize>(program, PROGRAM_NAMES_END); staticNamesAdded += 4) {
    const staticName = load<Text>(staticNames + staticNamesAdded);
    addInterned(staticName, hashName(staticName, 0));
  }

  const hash = hashName(name, 0);
  for (let member = nextWithHash(hash, 0); member != 0; member = nextWithHash(hash, member)) {
    if (kindOfObject(member) == KIND_STRING && stringEqual(member, name)) return member;
  }
  const copy = copyToOldSpace(name);
  addInterned(copy, hash);
  return copy;
}

function copyToOldSpace(text: Text): Text {
  const size = textBytes(text);
  const copy = allocateOld(size + STRING_TEXT);
  store<u32>(copy, KIND_STRING);
  store<Ref>(copy, copy, STRING_OWNER);
  store<Ref>(copy, 0, STRING_INDEX);
  store<u32>(copy, STRING_TEXT, STRING_START);
  store<u32>(copy, size, STRING_BYTES);
  store<u32>(copy, load<u32>(text, STRING_LENGTH), STRING_LENGTH);
  memory.copy(copy + STRING_TEXT, textStart(text), size);
  return copy;
}
