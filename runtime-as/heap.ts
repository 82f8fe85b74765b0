/**
 * Allocation and the write barrier. Nothing here collects, so an address stays good until compiled code reaches a
 * safepoint. By then every object must have its header, its size and every field that the collector scans, and its
 * size must be the one that was allocated. Fresh memory is not zero.
 *
 * Stores into an object made since the last safepoint need no barrier: it is either in the nursery, or in the part of
 * the old space that the next collection scans whole.
 */
import {
  ARRAY_BYTES,
  ARRAY_ITEMS,
  KIND_BYTES,
  NURSERY_END,
  NURSERY_SIZE,
  NURSERY_START,
  REMEMBERED_ADDRESS,
  REMEMBERED_SIZE,
  SLACK,
} from "./layout";
import { fail } from "./output";
import { literal, Ref, Value } from "./values";

export const PAGE_SHIFT: u32 = 16;
/** One page short of 4 GiB, so that the end of memory is itself an address. */
export const MOST_PAGES: u32 = 0xffff;
/** Sizes below 2 GiB can be added in pairs, and read as signed, without wrapping. */
export const LARGEST_OBJECT: u32 = 0x7ffffff0;
/** An object this big goes straight to the old space, since copying it would cost more than its early death saves. */
const LARGE_OBJECT: u32 = NURSERY_SIZE / 8;

/** The next free address in the nursery. */
export let heapTop: usize = NURSERY_START;
/** Asks compiled code to call `collect` at its next safepoint. */
export let collectionWanted: i32 = 0;

// The old space:  oldStart | survivors | oldScanned | allocated since the last collection | oldTop
export let oldStart: usize = 0;
export let oldScanned: usize = 0;
export let oldTop: usize = 0;

// The slots outside the nursery that may point into it. The lowest bit marks a boxed slot.
export let rememberedStart: usize = REMEMBERED_ADDRESS;
export let rememberedTop: usize = REMEMBERED_ADDRESS;
let rememberedEnd: usize = REMEMBERED_ADDRESS + REMEMBERED_SIZE;

/** The most pages that the memory may have. A host can set a lower limit than the module was built with. */
export let mostPages: u32 = MOST_PAGES;
/** Memory can run out in the middle of a collection, so no code may run after that. */
export let isExhausted = false;

/** 0 means no limit. */
export function limitMemory(pages: u32): void {
  mostPages = min(pages - 1, MOST_PAGES - 1) + 1;
}

/** @noreturn */
export function outOfMemory(): void {
  isExhausted = true;
  fail(literal("Error: out of memory\n"));
}

/** For a host that is about to try a collection, which either finds room or fails before it moves anything. */
export function forgetExhaustion(): void {
  isExhausted = false;
}

/** @inline */
export function alignToWord(size: usize): usize {
  return (size + 7) & ~7;
}

/** @inline */
export function isYoung(address: usize): bool {
  return address - usize(NURSERY_START) < usize(NURSERY_SIZE);
}

/** Makes sure that `size` bytes of memory exist from `address` on. */
export function reserve(address: usize, size: usize): void {
  const needed = u32((u64(address) + u64(size) + u64(SLACK + 0xffff)) >> PAGE_SHIFT);
  const pages = u32(memory.size());
  if (needed <= pages) return;
  // Growing is slow in some engines, and pages cost nothing until they are touched, so ask for more than is needed.
  const generous = min(needed + (needed >> 2), mostPages);
  if (needed > mostPages || (memory.grow(generous - pages) < 0 && memory.grow(needed - pages) < 0)) outOfMemory();
}

/** Takes `size` bytes, rounded up to a multiple of 8. A size that may have wrapped belongs to `allocateChecked`. */
export function allocate(size: usize): Ref {
  return size < LARGE_OBJECT ? allocateSmall(size) : allocateOld(size);
}

/**
 * The fast path of `allocate`, for a hot caller that knows its object to be small.
 * @inline
 */
export function allocateSmall(size: usize): Ref {
  const object = heapTop;
  const next = object + alignToWord(size);
  if (next > usize(NURSERY_END)) return allocateSlow(size);
  heapTop = next;
  return object;
}

/** Like `allocate`, for a size that was computed in 64 bits. A negative one counts as too big. */
export function allocateChecked(size: u64): Ref {
  if (size > u64(LARGEST_OBJECT)) outOfMemory();
  return allocate(usize(size));
}

/** Allocates what did not fit in the nursery. */
export function allocateSlow(size: usize): Ref {
  if (size < LARGE_OBJECT) collectionWanted = 1;
  return allocateOld(size);
}

/** Allocates an object that only a major collection will move. */
export function allocateOld(size: usize): Ref {
  if (size > LARGEST_OBJECT) outOfMemory();
  const object = oldTop;
  reserve(object, size);
  oldTop = object + alignToWord(size);
  if (oldTop - oldScanned > usize(NURSERY_SIZE)) collectionWanted = 1;
  return object;
}

/** The write barrier's slow half: `slot`, plus 1 if it is boxed, now points into the nursery. Can allocate. */
export function remember(slot: usize): void {
  if (rememberedTop == rememberedEnd && !growRemembered()) return;
  store<u32>(rememberedTop, slot);
  rememberedTop += 4;
}

/**
 * Doubles the buffer while it is small beside the old space. After that it is cheaper to give up and have the next
 * collection scan the whole old space, which the stores made so far have paid for.
 */
function growRemembered(): bool {
  collectionWanted = 1;
  const size = rememberedTop - rememberedStart;
  if (size > (oldScanned - oldStart) >> 4) {
    oldScanned = oldStart;
    return false;
  }
  const buffer = allocateOld(ARRAY_ITEMS + size * 2);
  store<u32>(buffer, KIND_BYTES);
  store<u32>(buffer, size * 2, ARRAY_BYTES);
  memory.copy(buffer + ARRAY_ITEMS, rememberedStart, size);
  rememberedStart = buffer + ARRAY_ITEMS;
  rememberedTop = rememberedStart + size;
  rememberedEnd = rememberedTop + size;
  return true;
}

/** Stores an address into an object of any age. Can allocate. */
export function storeRef(slot: usize, target: Ref): void {
  store<u32>(slot, target);
  if (isYoung(target) && !isYoung(slot)) remember(slot);
}

/** Stores a boxed value into an object of any age. Can allocate. */
export function storeValue(slot: usize, value: Value): void {
  store<u64>(slot, value);
  if (value - u64(NURSERY_START) < u64(NURSERY_SIZE) && !isYoung(slot)) remember(slot | 1);
}

/** Leaves the nursery unused below `address`. */
export function skipNursery(address: usize): void {
  heapTop = address;
}

/** Places the empty old space. */
export function openHeap(address: usize): void {
  oldStart = address;
  resetHeap(address);
}

/** Records that the nursery is empty, and that the old space ends at `top`. */
export function resetHeap(top: usize): void {
  oldTop = oldScanned = top;
  heapTop = NURSERY_START;
  rememberedStart = rememberedTop = REMEMBERED_ADDRESS;
  rememberedEnd = REMEMBERED_ADDRESS + REMEMBERED_SIZE;
  collectionWanted = 0;
}
