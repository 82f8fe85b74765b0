/**
 * Checks the heap of a module that is built for stress. It runs after a minor collection, so an address in the nursery
 * means that a store missed its barrier. A map of where objects start lies above the old space, a bit for each word.
 */
import { alignToWord, isYoung, oldStart, oldTop, reserve } from "../heap";
import {
  EXCEPTION_ADDRESS,
  FLOAT_OFFSET_TAG,
  KIND_FORWARDED,
  PROGRAM_ROOTS_END,
  PROGRAM_ROOTS_START,
  RUNTIME_ROOTS_END,
  RUNTIME_ROOTS_START,
  TAG_SHIFT,
} from "../layout";
import { descriptorOf, refsEnd, refsStart, sizeOf, valuesEnd } from "../objects";
import { fail } from "../output";
import { program, stackBase } from "../program";
import { literal, Ref } from "../values";

function expect(holds: bool): void {
  if (!holds) fail(literal("Error: internal error: the heap is damaged; this is a bug in aria-wasm\n"));
}

function mapByteOf(object: Ref): usize {
  return oldTop + ((object - oldStart) >> 6);
}

function mapBitOf(object: Ref): u32 {
  return 1 << (u32((object - oldStart) >> 3) & 7);
}

function checkRef(object: Ref): void {
  expect(!isYoung(object) && object < oldTop);
  if (object >= oldStart) expect((object & 7) == 0 && (load<u8>(mapByteOf(object)) & mapBitOf(object)) != 0);
}

function checkValue(value: u64): void {
  if (value >> TAG_SHIFT >= u64(FLOAT_OFFSET_TAG)) return;
  expect(value >> 32 == 0);
  checkRef(usize(value));
}

function checkObjects(object: Ref, end: usize): void {
  while (object < end) {
    const header = load<u32>(object);
    const lastRef = refsEnd(object, header);
    for (let slot = refsStart(object, header); slot < lastRef; slot += 4) checkRef(load<usize>(slot));
    for (let slot = alignToWord(lastRef); slot < valuesEnd(object, header); slot += 8) checkValue(load<u64>(slot));
    object += sizeOf(object, header);
  }
}

function mapObjects(): void {
  const size = ((oldTop - oldStart) >> 6) + 1;
  reserve(oldTop, size);
  memory.fill(oldTop, 0, size);
  for (let object = oldStart; object < oldTop;) {
    const header = load<u32>(object);
    expect((header & 0xff) - 1 < u32(KIND_FORWARDED - 1) && descriptorOf(header) < oldStart);
    const objectSize = sizeOf(object, header);
    expect(objectSize > 0 && objectSize <= oldTop - object);
    store<u8>(mapByteOf(object), load<u8>(mapByteOf(object)) | mapBitOf(object));
    object += objectSize;
  }
}

/** Ends the program unless every object has a sound header, and every address is static or the start of an object. */
export function verifyHeap(stackTop: usize): void {
  mapObjects();
  for (let slot = stackBase; slot < stackTop; slot += 8) checkValue(load<u64>(slot));
  checkValue(load<u64>(EXCEPTION_ADDRESS));
  for (let slot = RUNTIME_ROOTS_START; slot < RUNTIME_ROOTS_END; slot += 4) checkRef(load<usize>(slot));
  checkObjects(load<usize>(program, PROGRAM_ROOTS_START), load<usize>(program, PROGRAM_ROOTS_END));
  checkObjects(oldStart, oldTop);
}
