/**
 * The walk over roots and fields that every phase of a collection shares. A phase cares about one range of addresses,
 * and the walk replaces each address in that range with what the phase makes of it.
 */
import { arrayBytes } from "../arrays";
import { alignToWord } from "../heap";
import {
  ARRAY_ITEMS,
  DESCRIPTOR_REFS_END,
  DESCRIPTOR_SIZE,
  DESCRIPTOR_VALUES_END,
  EXCEPTION_ADDRESS,
  KIND_REF_ARRAY,
  KIND_STRING,
  KIND_VALUE_ARRAY,
  PROGRAM_ROOTS_END,
  PROGRAM_ROOTS_START,
  RUNTIME_ROOTS_END,
  RUNTIME_ROOTS_START,
  STRING_START,
  WEAK_ENTRY_SIZE,
} from "../layout";
import { descriptorOf, hasDescriptor, HEADER_SIZE, plainSize } from "../objects";
import { program, stackBase } from "../program";
import { Ref } from "../values";
import { compactedAddress, isMarked, mark } from "./major";
import { promote, promotedAddress } from "./minor";

export const enum Phase {
  Promote,
  Mark,
  Compact,
  /** For code that asks at each step which phase it is in. */
  Any,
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
  if (phase == Phase.Promote) return promote(object);
  return phase == Phase.Mark ? mark(object) : compactedAddress(object);
}

/** With a constant `known` phase, which must be the current one, this shrinks to the code of that phase. @inline */
function traceSlot(slot: usize, object: Ref, known: Phase): void {
  if (known == Phase.Mark) mark(object);
  else if (known == Phase.Promote) store<Ref>(slot, promote(object));
  else store<Ref>(slot, known == Phase.Compact ? compactedAddress(object) : visit(object));
}

/** @inline */
export function traceRef(slot: usize, known: Phase = Phase.Any): void {
  const object = load<usize>(slot);
  if (object - rangeStart < rangeSize) traceSlot(slot, object, known);
}

/** A boxed address is the address itself, so one comparison tests both the tag and the range. @inline */
export function traceValue(slot: usize, known: Phase = Phase.Any): void {
  const value = load<u64>(slot);
  if (value - u64(rangeStart) < u64(rangeSize)) traceSlot(slot, usize(value), known);
}

/** Traces the object's addresses, then the boxed values after them, and gives its size. @inline */
export function traceObject(object: Ref, known: Phase = Phase.Any): usize {
  const header = load<u32>(object);
  let lastRef: usize;
  let lastValue: usize;
  let size: usize;
  let slot = object + HEADER_SIZE;
  if (hasDescriptor(header)) {
    const descriptor = descriptorOf(header);
    lastRef = object + load<u32>(descriptor, DESCRIPTOR_REFS_END);
    lastValue = object + load<u32>(descriptor, DESCRIPTOR_VALUES_END);
    size = load<u32>(descriptor, DESCRIPTOR_SIZE);
  } else {
    size = plainSize(object, header);
    lastRef = object + (u8(header) == KIND_STRING ? STRING_START : HEADER_SIZE);
    lastValue = header == KIND_VALUE_ARRAY ? object + size : object;
    if (header == KIND_REF_ARRAY) {
      slot = object + ARRAY_ITEMS;
      lastRef = slot + arrayBytes(object);
    }
  }
  for (; slot < lastRef; slot += 4) traceRef(slot, known);
  for (slot = alignToWord(slot); slot < lastValue; slot += 8) traceValue(slot, known);
  return size;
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
