/** Arrays of bytes, addresses and boxed values. The functions that return an array allocate it; the others do not. */
import { allocateChecked, LARGEST_OBJECT, outOfMemory } from "./heap";
import { ARRAY_BYTES, ARRAY_ITEMS, KIND_BYTES } from "./layout";
import { Bytes, Int, Ref } from "./values";

/** The size of an array's items. @inline */
export function arrayBytes(array: Ref): usize {
  return load<u32>(array, ARRAY_BYTES);
}

/** An array whose items hold anything at all, for a caller that fills it. */
export function allocateArray(kind: i32, bytes: u64): Ref {
  if (bytes > u64(LARGEST_OBJECT)) outOfMemory();
  const array = allocateChecked(bytes + u64(ARRAY_ITEMS));
  store<u32>(array, kind);
  store<u32>(array, u32(bytes), ARRAY_BYTES);
  return array;
}

export function newArray(kind: i32, bytes: u32): Ref {
  const array = allocateArray(kind, bytes);
  if (bytes > SHORT_ARRAY) memory.fill(array + ARRAY_ITEMS, 0, bytes);
  else for (let offset: usize = 0; offset < bytes; offset += 8) store<u64>(array + offset, 0, ARRAY_ITEMS);
  return array;
}

export function newBytes(count: Int): Bytes {
  if (u64(count) > u64(LARGEST_OBJECT)) outOfMemory();
  return newArray(KIND_BYTES, u32(count));
}

/** A copy of the first `usedBytes` of `old`, with room for `wantedItems` of 2^`itemShift` bytes. The rest is zero. */
export function growArray(old: Ref, kind: i32, usedBytes: u32, wantedItems: Int, itemShift: i32): Ref {
  if (u64(wantedItems) > u64(LARGEST_OBJECT)) outOfMemory();
  const array = allocateArray(kind, u64(wantedItems) << u64(itemShift));
  const bytes = arrayBytes(array);
  const kept = min<usize>(usedBytes, bytes);
  const items = array + ARRAY_ITEMS;
  if (bytes <= SHORT_ARRAY && itemShift == 3) {
    for (let offset: usize = 0; offset < bytes; offset += 8) {
      store<u64>(items + offset, offset < kept ? load<u64>(old + offset, ARRAY_ITEMS) : 0);
    }
  } else {
    memory.copy(items, old + ARRAY_ITEMS, kept);
    memory.fill(items + kept, 0, bytes - kept);
  }
  return array;
}

/** Up to this many bytes, a loop beats the engines' calls for bulk memory operations. */
const SHORT_ARRAY: usize = 128;

/** The ranges may overlap. */
export function copyBytes(to: Bytes, toOffset: Int, from: Bytes, fromOffset: Int, count: Int): void {
  memory.copy(to + ARRAY_ITEMS + usize(toOffset), from + ARRAY_ITEMS + usize(fromOffset), usize(count));
}

export function fillBytes(to: Bytes, offset: Int, byte: Int, count: Int): void {
  memory.fill(to + ARRAY_ITEMS + usize(offset), u8(byte), usize(count));
}
