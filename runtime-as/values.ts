/**
 * The types of Aria values, and their boxing. The build reads the aliases in an exported function's signature to tell
 * the compiler what it takes and gives. Only `boxInt` and `boxWideInt` allocate.
 */
import { allocate } from "./heap";
import {
  FALSE_ADDRESS,
  FLOAT_OFFSET_TAG,
  INT_LOWEST_TAG,
  INT_ZERO_TAG,
  KIND_ABSENT,
  KIND_FLOAT,
  KIND_INT,
  TAG_SHIFT,
  TRUE_ADDRESS,
  WIDE_INT_SIZE,
  WIDE_INT_VALUE,
} from "./layout";

export type Int = i64;
export type Float = f64;
export type Bool = bool;
/** The address of a String. */
export type Text = usize;
/** The address of an array of bytes. */
export type Bytes = usize;
/** A boxed value. */
export type Value = u64;
/** The address of any object. */
export type Ref = usize;

/**
 * A static String. The argument must be a plain string literal: the build replaces the call with the String's address,
 * and a module holds only the Strings that its code can reach.
 */
export declare function literal(text: string): Text;

const FLOAT_OFFSET: u64 = u64(FLOAT_OFFSET_TAG) << u64(TAG_SHIFT);
const INT_LOWEST: u64 = u64(INT_LOWEST_TAG) << u64(TAG_SHIFT);
const INT_ZERO: u64 = u64(INT_ZERO_TAG) << u64(TAG_SHIFT);

/** Also true of an absent value, whose address is 0. @inline */
export function isAddress(value: Value): bool {
  return value >> 32 == 0;
}

/** @inline */
export function isSmallInt(value: Value): bool {
  return value >= INT_LOWEST;
}

/** @inline */
export function boxRef(object: Ref): Value {
  return u64(object);
}

/** @inline */
export function unboxRef(value: Value): Ref {
  return usize(value);
}

/** @inline */
export function boxBool(truth: Bool): Value {
  return u64(truth ? TRUE_ADDRESS : FALSE_ADDRESS);
}

/** A NaN must be one that arithmetic can produce, since other payloads would reach the tags of Ints. @inline */
export function boxFloat(number: Float): Value {
  return reinterpret<u64>(number) + FLOAT_OFFSET;
}

/** @inline */
export function unboxFloat(value: Value): Float {
  return reinterpret<f64>(value - FLOAT_OFFSET);
}

export function boxInt(number: Int): Value {
  const small = u64(number) + INT_ZERO;
  return isSmallInt(small) ? small : boxWideInt(number);
}

export function boxWideInt(number: Int): Value {
  const object = allocate(WIDE_INT_SIZE);
  store<u64>(object, KIND_INT);
  store<i64>(object, number, WIDE_INT_VALUE);
  return boxRef(object);
}

export function unboxInt(value: Value): Int {
  return isSmallInt(value) ? i64(value - INT_ZERO) : unboxHeapInt(value);
}

/** @pure */
export function unboxHeapInt(value: Value): Int {
  return load<i64>(unboxRef(value), WIDE_INT_VALUE);
}

/** @inline */
export function kindOfObject(object: Ref): i32 {
  return load<u8>(object);
}

/** @pure */
export function kindOf(value: Value): i32 {
  if (!isAddress(value)) return isSmallInt(value) ? KIND_INT : KIND_FLOAT;
  return value == 0 ? KIND_ABSENT : kindOfObject(unboxRef(value));
}
