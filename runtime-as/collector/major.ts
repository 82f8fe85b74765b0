/**
 * The major collection marks the old space and slides the survivors down, keeping their order. The nursery must be
 * empty. Its working memory lies above the old space:
 *
 *     | old space | one block record for each 64 words | the stack of objects to scan ...
 *
 * A record has a bit for every live word of its block, and the new address of the first such word. So an object's
 * new address is a population count away, and one pass can both update and move.
 */
import { oldStart, oldTop, reserve, resetHeap } from "../heap";
import { ROOT_HELD, ROOT_INTERNED, ROOT_WATCHED } from "../layout";
import { emptyCaches } from "../program";
import { Ref } from "../values";
import { beginPhase, Phase, sweepWeakTable, traceObject, traceRoots } from "./tracer";

const BLOCK_SHIFT: usize = 9;
const BLOCK_SIZE: usize = 1 << BLOCK_SHIFT;
const RECORD_ADDRESS = 8;
const RECORD_SIZE: usize = 12;
const STACK_STEP: usize = 0x10000;
/** The objects that marking has taken from its stack at once, each with its header. */
const BATCH_SIZE: usize = 256;
const BATCH = memory.data(i32(BATCH_SIZE), 8);

/** Where the record of address 0 would lie. */
let records: usize = 0;
let pendingTop: usize = 0;
let pendingEnd: usize = 0;

/** @inline */
function recordOf(address: usize): usize {
  return records + (address >> BLOCK_SHIFT) * RECORD_SIZE;
}

/** Shifts of 64-bit numbers count modulo 64, so this needs no mask. @inline */
function bitOf(address: usize): u64 {
  return u64(address >> 3);
}

/** @inline */
export function isMarked(address: usize): bool {
  return ((load<u64>(recordOf(address)) >> bitOf(address)) & 1) != 0;
}

/** @inline */
export function compactedAddress(object: Ref): Ref {
  const record = recordOf(object);
  const liveBefore = load<u64>(record) & ((u64(1) << bitOf(object)) - 1);
  return load<usize>(record, RECORD_ADDRESS) + (usize(popcnt(liveBefore)) << 3);
}

/** Marks the object's first word, and leaves the others until it is scanned. Gives the object back. @inline */
export function mark(object: Ref): Ref {
  const record = recordOf(object);
  const bits = load<u64>(record);
  const marked = bits | (u64(1) << bitOf(object));
  if (marked == bits) return object;
  store<u64>(record, marked);
  if (pendingTop == pendingEnd) {
    reserve(pendingEnd, STACK_STEP);
    pendingEnd += STACK_STEP;
  }
  store<usize>(pendingTop, object);
  pendingTop += 4;
  return object;
}

export function collectOldSpace(stackTop: usize): void {
  records = oldTop - (oldStart >> BLOCK_SHIFT) * RECORD_SIZE;
  const recordsEnd = recordOf(oldTop) + RECORD_SIZE;
  reserve(oldTop, recordsEnd - oldTop);
  memory.fill(oldTop, 0, recordsEnd - oldTop);

  markAllReached(stackTop, recordsEnd);
  let top = oldStart;
  for (let record = oldTop; record < recordsEnd; record += RECORD_SIZE) {
    store<usize>(record, top, RECORD_ADDRESS);
    top += usize(popcnt(load<u64>(record))) << 3;
  }

  // Long-lived objects gather at the bottom, below the first gap, where nothing moves.
  beginPhase(Phase.Compact, nextWord(oldStart, ~u64(0)), oldTop);
  sweepWeakTable(ROOT_INTERNED);
  sweepWeakTable(ROOT_WATCHED);
  sweepWeakTable(ROOT_HELD);
  traceRoots(stackTop);
  slideSurvivors();
  resetHeap(top);
  emptyCaches();
}

function markAllReached(stackTop: usize, pendingStart: usize): void {
  pendingTop = pendingEnd = pendingStart;
  beginPhase(Phase.Mark, oldStart, oldTop);
  traceRoots(stackTop);
  while (pendingTop > pendingStart) {
    // WebAssembly cannot prefetch. Reading several headers in a row at least lets their cache misses overlap.
    let batchEnd = BATCH;
    do {
      pendingTop -= 4;
      const object = load<Ref>(pendingTop);
      store<Ref>(batchEnd, object);
      store<u32>(batchEnd, load<u32>(object), 4);
      batchEnd += 8;
    } while (batchEnd < BATCH + BATCH_SIZE && pendingTop > pendingStart);
    do {
      batchEnd -= 8;
      const object = load<Ref>(batchEnd);
      markWords(object, object + traceObject(object, Phase.Mark));
    } while (batchEnd > BATCH);
  }
}

function markWords(start: usize, end: usize): void {
  const last = end - 8;
  const lastRecord = recordOf(last);
  let record = recordOf(start);
  let bits = ~u64(0) << bitOf(start);
  for (; record < lastRecord; record += RECORD_SIZE) {
    store<u64>(record, load<u64>(record) | bits);
    bits = ~u64(0);
  }
  store<u64>(record, load<u64>(record) | (bits & (~u64(0) >> ~bitOf(last))));
}

/** The first live word from `address` on, or with `flip` all ones the first dead one. `oldTop` if there is none. */
function nextWord(address: usize, flip: u64): usize {
  for (; address < oldTop; address = (address | (BLOCK_SIZE - 1)) + 1) {
    const bits = (load<u64>(recordOf(address)) ^ flip) >> bitOf(address);
    if (bits != 0) return address + (usize(ctz(bits)) << 3);
  }
  return oldTop;
}

function slideSurvivors(): void {
  let object = oldStart;
  for (let run = nextWord(object, 0); run < oldTop; run = nextWord(object, 0)) {
    const runEnd = nextWord(run, ~u64(0));
    for (object = run; object < runEnd;) object += traceObject(object, Phase.Compact);
    const destination = compactedAddress(run);
    if (destination != run) memory.copy(destination, run, runEnd - run);
  }
}
