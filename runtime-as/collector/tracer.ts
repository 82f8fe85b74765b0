/**
 * The walk over roots and fields that every phase of a collection shares. A phase cares about one range of addresses,
 * and the walk replaces each address in that range with what the phase makes of it.
 */
import { arrayBytes } from "../arrays";
import { alignToWord } from "../heap";
import {
  ARRAY_ITEMS,
  EXCEPTION_ADDRESS,
  PROGRAM_ROOTS_END,
  PROGRAM_ROOTS_START,
  RUNTIME_ROOTS_END,
  RUNTIME_ROOTS_START,
  WEAK_ENTRY_SIZE,
} from "../layout";
import { refsEnd, refsStart, sizeOf, valuesEnd } from "../objects";
import { program, stackBase } from "../program";
import { Ref } from "../values";
import { compactedAddress, isMarked, mark } from "./major";
import { promote, promotedAddress } from "./minor";

export const enum Phase {
  Promote,
  Mark,
  Compact,
}

let phase = Phase.Promote;
let rangeStart: usize = 0;
let rangeSize: usize = 0;

export function beginPhase(next: Phase, start: usize, end: usize): void {
  phase = next;
  rangeStart = start;
  rangeSize = end - start;
}

function visit(object: Ref): Ref {
  if (phase == Phase.Compact) return compactedAddress(object);
  if (phase == Phase.Promote) return promote(object);
  mark(object);
  return object;
}

/** @inline */
export function traceRef(slot: usize): void {
  const object = load<usize>(slot);
  if (object - rangeStart < rangeSize) store<usize>(slot, visit(object));
}

/** A boxed address is the address itself, so one comparison tests both the tag and the range. @inline */
export function traceValue(slot: usize): void {
  const value = load<u64>(slot);
  if (value - u64(rangeStart) < u64(rangeSize)) store<u64>(slot, visit(usize(value)));
}

/** Gives the object's size. */
export function traceObject(object: Ref): usize {
  const header = load<u32>(object);
  const lastRef = refsEnd(object, header);
  for (let slot = refsStart(object, header); slot < lastRef; slot += 4) traceRef(slot);
  const lastValue = valuesEnd(object, header);
  for (let slot = alignToWord(lastRef); slot < lastValue; slot += 8) traceValue(slot);
  return sizeOf(object, header);
}

export function traceRoots(stackTop: usize): void {
  for (let slot = stackBase; slot < stackTop; slot += 8) traceValue(slot);
  traceValue(EXCEPTION_ADDRESS);
  for (let slot = RUNTIME_ROOTS_START; slot < RUNTIME_ROOTS_END; slot += 4) traceRef(slot);
  let object = load<usize>(program, PROGRAM_ROOTS_START);
  while (object < load<usize>(program, PROGRAM_ROOTS_END)) object += traceObject(object);
}

/** Updates the weak table that `root` holds, once it is known which objects survive and where they go. */
export function sweepWeakTable(root: usize): void {
  const table = load<usize>(root);
  if (table == 0) return;
  const end = table + ARRAY_ITEMS + arrayBytes(table);
  for (let entry = table + ARRAY_ITEMS; entry < end; entry += WEAK_ENTRY_SIZE) {
    const object = load<usize>(entry);
    if (object - rangeStart >= rangeSize) continue;
    if (phase == Phase.Promote) store<usize>(entry, promotedAddress(object));
    else store<usize>(entry, isMarked(object) ? compactedAddress(object) : 0);
  }
}
