/** Working memory. It is ordinary heap garbage, so no address from here outlives the call into the runtime. */
import { newArray } from "../arrays";
import { LARGEST_OBJECT, outOfMemory } from "../heap";
import { ARRAY_ITEMS, KIND_BYTES } from "../layout";

/**
 * What compiling one pattern may cost, in bytes allocated plus steps of the few loops that are not linear in the
 * pattern. Whatever can run up the cost checks `isOverBudget` as it goes, and the pattern is then refused as too large.
 */
const BUDGET: i64 = 64 << 20;

let spent: i64 = 0;

export function resetBudget(): void {
  spent = 0;
}

export function spend(cost: i64): void {
  spent += cost;
}

export function exhaustBudget(): void {
  spend(BUDGET + 1);
}

export function isOverBudget(): bool {
  return spent > BUDGET;
}

/** Zeroed memory. */
export function scratch(size: usize): usize {
  spend(ARRAY_ITEMS + size);
  return newArray(KIND_BYTES, size) + ARRAY_ITEMS;
}

/** @inline */
export function newRecord<T>(): T {
  return changetype<T>(scratch(offsetof<T>()));
}

/** @inline */
export function wordAt(words: usize, index: i32): i32 {
  return load<i32>(words + (index << 2));
}

/** @inline */
export function setWordAt(words: usize, index: i32, value: i32): void {
  store<i32>(words + (index << 2), value);
}

/** A growing list of numbers or addresses. A new record is an empty list. */
@unmanaged
export class Words {
  items: usize;
  length: i32;
  capacity: i32;

  @inline
  at(index: i32): i32 {
    return wordAt(this.items, index);
  }

  @inline
  set(index: i32, value: i32): void {
    setWordAt(this.items, index, value);
  }

  push(value: i32): void {
    if (this.length == this.capacity) this.grow();
    this.set(this.length++, value);
  }

  @inline
  pushPair(first: i32, second: i32): void {
    if (this.length + 2 > this.capacity) this.grow();
    this.set(this.length, first);
    this.set(this.length + 1, second);
    this.length += 2;
  }

  @inline
  pop(): i32 {
    return this.at(--this.length);
  }

  private grow(): void {
    if (u32(this.capacity) > LARGEST_OBJECT / 8) outOfMemory();
    this.capacity = max(4, this.capacity * 2);
    const items = scratch(this.capacity * 4);
    memory.copy(items, this.items, this.length * 4);
    this.items = items;
  }
}

export function newWords(): Words {
  return newRecord<Words>();
}

/**
 * Bit sets are arrays of words. Shifts count modulo 32.
 * @inline
 */
export function hasBit(bits: usize, index: i32): bool {
  return ((wordAt(bits, index >> 5) >> index) & 1) != 0;
}

/** @inline */
export function addBits(bits: usize, word: i32, mask: i32): void {
  setWordAt(bits, word, wordAt(bits, word) | mask);
}

/** @inline */
export function addBit(bits: usize, index: i32): void {
  addBits(bits, index >> 5, 1 << index);
}

/** The bytes in a bit set whose highest index is `last`. */
export function bitSetSize(last: i32): usize {
  return ((last >> 5) + 1) * 4;
}
