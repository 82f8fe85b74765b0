/** What an object's header says of its size. Nothing here allocates. */
import { arrayBytes } from "./arrays";
import { alignToWord } from "./heap";
import {
  ARRAY_ITEMS,
  DESCRIPTOR_SHIFT,
  DESCRIPTOR_SIZE,
  KIND_INT,
  KIND_STRING,
  STRING_BYTES,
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
