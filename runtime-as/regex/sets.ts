/** The algebra of the sets of code points in a pattern. Sets are made in scratch memory and their bounds never change. */
import { rank, readBounds, readVarint, seekPacked } from "../unicode/packed";
import { scratch, setWordAt, wordAt, Words } from "./scratch";

export const CODE_POINTS_END = 0x110000;
export const ASCII_END = 0x80;

/** Its bounds, which unicode/packed.ts explains, follow its fields. */
@unmanaged
export class CharacterSet {
  count: i32;
  /** Its place among the sets of the program being compiled, from 1, or 0 if it has none yet. */
  number: i32;

  @inline
  get bounds(): usize {
    return changetype<usize>(this) + offsetof<CharacterSet>();
  }

  @inline
  bound(index: i32): i32 {
    return wordAt(this.bounds, index);
  }

  rankOf(code: i32): i32 {
    return rank(this.bounds, this.count, code);
  }

  has(code: i32): bool {
    return (this.rankOf(code) & 1) != 0;
  }

  isAscii(): bool {
    return this.rankOf(ASCII_END) == this.count;
  }
}

/** Truth tables: bit 1 is the answer for what is only in the left set, bit 2 for the right, and bit 3 for both. */
export const enum Operation {
  Union = 0b1110,
  Intersection = 0b1000,
  Difference = 0b0010,
  SymmetricDifference = 0b0110,
  /** No set operation, but the same walk: it keeps every bound of either side. */
  AllBounds = 0,
}

export function newSet(count: i32): CharacterSet {
  const set = changetype<CharacterSet>(scratch(offsetof<CharacterSet>() + count * 4));
  set.count = count;
  return set;
}

export function rangeSet(first: i32, last: i32): CharacterSet {
  const set = newSet(2);
  setWordAt(set.bounds, 0, first);
  setWordAt(set.bounds, 1, last + 1);
  return set;
}

export function characterSet(code: i32): CharacterSet {
  return rangeSet(code, code);
}

export function unpackSet(packed: usize): CharacterSet {
  seekPacked(packed);
  const set = newSet(readVarint());
  readBounds(set.bounds, set.count);
  return set;
}

export function combine(left: CharacterSet, right: CharacterSet, operation: Operation): CharacterSet {
  const result = newSet(left.count + right.count);
  let inLeft = 0;
  let inRight = 0;
  let count = 0;
  while (inLeft < left.count || inRight < right.count) {
    const leftBound = inLeft < left.count ? left.bound(inLeft) : i32.MAX_VALUE;
    const rightBound = inRight < right.count ? right.bound(inRight) : i32.MAX_VALUE;
    const bound = min(leftBound, rightBound);
    inLeft += i32(leftBound == bound);
    inRight += i32(rightBound == bound);
    const inside = (operation >> ((inLeft & 1) | ((inRight & 1) << 1))) & 1;
    if (inside != (count & 1) || operation == Operation.AllBounds) setWordAt(result.bounds, count++, bound);
  }
  result.count = count;
  return result;
}

export function complement(set: CharacterSet): CharacterSet {
  return combine(rangeSet(0, CODE_POINTS_END - 1), set, Operation.Difference);
}

/**
 * Combines many sets in O(n log n). A pile is a stack in which each set is over twice the size of the next, so that a
 * small addition seldom copies a big set.
 */
export function addToPile(pile: Words, set: CharacterSet, operation: Operation): void {
  while (pile.length > 0 && changetype<CharacterSet>(pile.at(pile.length - 1)).count <= set.count * 2) {
    set = combine(changetype<CharacterSet>(pile.pop()), set, operation);
  }
  pile.push(changetype<i32>(set));
}

/** Empties the pile. */
export function mergePile(pile: Words, operation: Operation): CharacterSet {
  let set = pile.length > 0 ? changetype<CharacterSet>(pile.pop()) : newSet(0);
  while (pile.length > 0) set = combine(changetype<CharacterSet>(pile.pop()), set, operation);
  return set;
}
