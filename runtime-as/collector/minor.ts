/**
 * The minor collection copies what survives in the nursery to the end of the old space, breadth first: the copies
 * that have not been scanned yet are themselves the queue (Cheney's algorithm).
 */
import {
  alignToWord,
  heapTop,
  isYoung,
  oldScanned,
  oldTop,
  rememberedStart,
  rememberedTop,
  reserve,
  resetHeap,
} from "../heap";
import { KIND_FORWARDED, NURSERY_END, NURSERY_SIZE, NURSERY_START, ROOT_HELD, ROOT_WATCHED } from "../layout";
import { refsEnd, refsStart, sizeOf, valuesEnd } from "../objects";
import { cachesAreYoung, emptyCaches } from "../program";
import { Ref } from "../values";
import { beginPhase, Phase, sweepWeakTable, traceRef, traceRoots, traceValue } from "./tracer";

// What a copied object leaves behind:  | KIND_FORWARDED | its new address |
const FORWARDED_TO = 4;

/** Where the next survivor goes. */
let promotionTop: usize = 0;

export function collectNursery(stackTop: usize): void {
  reserve(oldTop, heapTop - NURSERY_START);
  promotionTop = oldTop;
  beginPhase(Phase.Promote, NURSERY_START, NURSERY_END);
  traceRoots(stackTop);
  for (let entry = rememberedStart; entry < rememberedTop; entry += 4) {
    const slot = load<usize>(entry);
    if (slot & 1) traceValue(slot - 1);
    else traceRef(slot);
  }
  resetHeap(promoteAllReached(oldScanned, promotionTop));
  sweepWeakTable(ROOT_WATCHED);
  sweepWeakTable(ROOT_HELD);
  if (cachesAreYoung) emptyCaches();
}

/** Copies a young object to `top` unless it has a copy already, and gives the new top. @inline */
function copyOnce(object: Ref, top: usize): usize {
  const header = load<u32>(object);
  if (header == KIND_FORWARDED) return top;
  const size = sizeOf(object, header);
  // Most objects take one round. What it copies in excess falls into free space.
  let offset: usize = 0;
  do {
    v128.store(top + offset, v128.load(object + offset));
    v128.store(top + offset, v128.load(object + offset, 16), 16);
    offset += 32;
  } while (offset < size);
  store<u32>(object, KIND_FORWARDED);
  store<usize>(object, top, FORWARDED_TO);
  return top + size;
}

export function promote(object: Ref): Ref {
  promotionTop = copyOnce(object, promotionTop);
  return load<usize>(object, FORWARDED_TO);
}

/** 0 if the object has died. */
export function promotedAddress(object: Ref): Ref {
  return load<u32>(object) == KIND_FORWARDED ? load<usize>(object, FORWARDED_TO) : 0;
}

/** Does what `traceObject` would do for each object from `object` to the rising `top`, but without any call. */
function promoteAllReached(object: Ref, top: usize): usize {
  while (object < top) {
    const header = load<u32>(object);
    const lastRef = refsEnd(object, header);
    for (let slot = refsStart(object, header); slot < lastRef; slot += 4) {
      const target = load<usize>(slot);
      if (!isYoung(target)) continue;
      top = copyOnce(target, top);
      store<usize>(slot, load<usize>(target, FORWARDED_TO));
    }
    const lastValue = valuesEnd(object, header);
    for (let slot = alignToWord(lastRef); slot < lastValue; slot += 8) {
      const value = load<u64>(slot);
      if (value - u64(NURSERY_START) >= u64(NURSERY_SIZE)) continue;
      top = copyOnce(usize(value), top);
      store<usize>(slot, load<usize>(usize(value), FORWARDED_TO));
    }
    object += sizeOf(object, header);
  }
  return top;
}
