/**
 * The only functions that move objects, and the choice of when to collect the old space. Compiled code calls them at
 * safepoints, where the shadow stack up to `stackTop` holds every boxed value that its frames still need.
 */
import { heapTop, mostPages, oldStart, oldTop, PAGE_SHIFT, skipNursery } from "../heap";
import { NURSERY_SIZE, NURSERY_START } from "../layout";
import { collectOldSpace } from "./major";
import { collectNursery } from "./minor";
import { verifyHeap } from "./verify";

/** The old space may always grow by this much between major collections, so that small heaps seldom have one. */
const LEAST_GROWTH: usize = 8 << 20;
/** Beyond this many live bytes, that allowance fades out: a big old space just doubles. */
const SMALL_HEAP: usize = 32 << 20;

/** The size of the old space after the last major collection. */
let liveSize: usize = 0;

/** Growth in proportion to the survivors keeps the work for each allocated byte constant. */
function allowedGrowth(): usize {
  const room = (usize(mostPages) << PAGE_SHIFT) - oldStart - liveSize;
  // Allocation cannot collect, so garbage must never take the room that the next allocation needs.
  return min(max(liveSize, min(liveSize, SMALL_HEAP) + LEAST_GROWTH), room >> 2);
}

function collectMajor(stackTop: usize): void {
  collectOldSpace(stackTop);
  liveSize = oldTop - oldStart;
}

function isMajorDue(): bool {
  return oldTop - oldStart - liveSize > allowedGrowth();
}

export function collect(stackTop: usize): void {
  collectNursery(stackTop);
  if (isMajorDue()) collectMajor(stackTop);
}

/** Frees everything that is dead. */
export function collectFully(stackTop: usize): void {
  collectNursery(stackTop);
  collectMajor(stackTop);
}

/** As an address it lies outside memory, and as a header it has no kind. */
const POISON: u8 = 0xdb;
/** How much of the old space each stressed safepoint pays for, which keeps their mean cost constant. */
const STRESS_CREDIT: usize = 1024;

let stressCredit: usize = 0;
let unpoisoned: usize = NURSERY_START;

/** Collects at once and spoils the vacated memory, so that an address which the collector was not shown fails early. */
export function collectUnderStress(stackTop: usize): void {
  const vacatedEnd = heapTop;
  collectNursery(stackTop);
  if (vacatedEnd < unpoisoned) unpoisoned = NURSERY_START;
  memory.fill(unpoisoned, POISON, vacatedEnd - unpoisoned);

  stressCredit += STRESS_CREDIT;
  if (stressCredit >= oldTop - oldStart || isMajorDue()) {
    stressCredit = 0;
    verifyHeap(stackTop);
    const end = oldTop;
    collectMajor(stackTop);
    memory.fill(oldTop, POISON, end - oldTop);
  }

  // New objects go after the poison rather than over it, for as long as possible.
  unpoisoned = vacatedEnd < usize(NURSERY_START + NURSERY_SIZE / 2) ? vacatedEnd : NURSERY_START;
  skipNursery(unpoisoned);
}
