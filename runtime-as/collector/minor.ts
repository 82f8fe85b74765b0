/**
 * The minor collection copies what survives in the nursery to the end of the old space, breadth first: the copies
 * that have not been scanned yet are themselves the queue (Cheney's algorithm).
 */
import { heapTop, oldScanned, oldTop, rememberedStart, rememberedTop, reserve, resetHeap } from "../heap";
import { KIND_FORWARDED, NURSERY_END, NURSERY_START, ROOT_HELD, ROOT_WATCHED } from "../layout";
import { sizeOf } from "../objects";
import { cachesAreYoung, emptyCaches } from "../program";
import { Ref } from "../values";
import { beginPhase, Phase, sweepWeakTable, traceObject, traceRef, traceRoots, traceValue } from "./tracer";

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
  for (let object = oldScanned; object < promotionTop;) object += traceObject(object, Phase.Promote);
  resetHeap(promotionTop);
  sweepWeakTable(ROOT_WATCHED);
  sweepWeakTable(ROOT_HELD);
  if (cachesAreYoung) emptyCaches();
}

/** Gives the address of the young object's copy, and makes that copy if this is the first request. @inline */
export function promote(object: Ref): Ref {
  const header = load<u32>(object);
  if (header == KIND_FORWARDED) return load<Ref>(object, FORWARDED_TO);
  const copy = promotionTop;
  const size = sizeOf(object, header);
  promotionTop = copy + size;
  // Most objects take one round. What it copies in excess falls into free space.
  let offset: usize = 0;
  do {
    v128.store(copy + offset, v128.load(object + offset));
    v128.store(copy + offset, v128.load(object + offset, 16), 16);
    offset += 32;
  } while (offset < size);
  store<u32>(object, KIND_FORWARDED);
  store<Ref>(object, copy, FORWARDED_TO);
  return copy;
}

/** 0 if the object has died. */
export function promotedAddress(object: Ref): Ref {
  return load<u32>(object) == KIND_FORWARDED ? load<Ref>(object, FORWARDED_TO) : 0;
}
