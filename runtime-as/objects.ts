/** Where an object ends, and where it keeps addresses and boxed values. Nothing here allocates. */
import { arrayBytes } from "./arrays";
import { alignToWord } from "./heap";
import {
  ARRAY_ITEMS,
  DESCRIPTOR_REFS_END,
  DESCRIPTOR_SHIFT,
  DESCRIPTOR_SIZE,
  DESCRIPTOR_VALUES_END,
  KIND_INT,
  KIND_REF_ARRAY,
  KIND_STRING,
  KIND_VALUE_ARRAY,
  STRING_BYTES,
  STRING_START,
  STRING_TEXT,
  STRING_VIEW_FLAG,
  WIDE_INT_SIZE,
} from "./layout";
import { Ref } from "./values";

export const HEADER_SIZE: usize = 4;

/** A String keeps flags where others keep a descriptor, but only in the second byte. @inline */
export function hasDescriptor(header: u32): bool {
  return header > 0xffff;
}

/** @inline */
export function descriptorOf(header: u32): usize {
  return header >> DESCRIPTOR_SHIFT;
}

/** @inline */
export function sizeOf(object: Ref, header: u32): usize {
  if (hasDescriptor(header)) return load<u32>(descriptorOf(header), DESCRIPTOR_SIZE);
  return plainSize(object, header);
}

/** The size of an object without a descriptor. @inline */
export function plainSize(object: Ref, header: u32): usize {
  if (u8(header) == KIND_STRING) {
    return header & STRING_VIEW_FLAG ? STRING_TEXT : alignToWord(load<usize>(object, STRING_BYTES) + STRING_TEXT);
  }
  return header == KIND_INT ? WIDE_INT_SIZE : alignToWord(arrayBytes(object) + ARRAY_ITEMS);
}

// The addresses lie from `refsStart` to `refsEnd`. The boxed values follow, from the next multiple of 8 to `valuesEnd`.
// `traceObject` works out the same bounds with a single test of the header.

/** @inline */
export function refsStart(object: Ref, header: u32): usize {
  return object + (header - KIND_REF_ARRAY <= u32(KIND_VALUE_ARRAY - KIND_REF_ARRAY) ? ARRAY_ITEMS : HEADER_SIZE);
}

/** @inline */
export function refsEnd(object: Ref, header: u32): usize {
  if (hasDescriptor(header)) return object + load<u32>(descriptorOf(header), DESCRIPTOR_REFS_END);
  if (header == KIND_REF_ARRAY) return object + ARRAY_ITEMS + arrayBytes(object);
  return object + (u8(header) == KIND_STRING ? STRING_START : HEADER_SIZE);
}

/** @inline */
export function valuesEnd(object: Ref, header: u32): usize {
  if (hasDescriptor(header)) return object + load<u32>(descriptorOf(header), DESCRIPTOR_VALUES_END);
  return header == KIND_VALUE_ARRAY ? object + ARRAY_ITEMS + arrayBytes(object) : object;
}
