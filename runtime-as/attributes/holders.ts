/**
 * A holder's own attributes. Every `name` is interned. Every `cache` is 0, or CACHE_SIZE static bytes that are always
 * used with the same name.
 */
import { arrayBytes, growArray } from "../arrays";
import { allocate, storeRef, storeValue } from "../heap";
import {
  ARRAY_BYTES,
  ARRAY_ITEMS,
  CACHE_OFFSET,
  CACHE_SHAPE,
  HOLDER_SHAPE,
  HOLDER_VALUES,
  KIND_BUILTIN_TYPE,
  KIND_ENUM_TYPE,
  KIND_MIXIN,
  KIND_STRUCT_TYPE,
  KIND_VALUE_ARRAY,
} from "../layout";
import { Int, kindOfObject, Ref, Text, Value } from "../values";
import { isDictionary, nameAt, nameCount, parentOf, positionOf, withName } from "./shapes";

/** The shape that adding the attribute last led to. The other fields of a cache are in lookup.ts. */
const CACHE_TRANSITION = 8;
/** Room for four values. */
const FIRST_VALUES_BYTES: usize = 32;

export const TYPE_KINDS: u32 = (1 << KIND_STRUCT_TYPE) | (1 << KIND_ENUM_TYPE) | (1 << KIND_BUILTIN_TYPE);

/** Advances whenever a type or mixin gains an attribute or a mixin. What a cache knows of types is tied to its value. */
export let typeEpoch: u32 = 0;

export function advanceTypeEpoch(): void {
  typeEpoch++;
}

/** @inline */
export function isOneOf(kind: i32, kinds: u32): bool {
  return ((kinds >> kind) & 1) != 0;
}

/** @inline */
export function shapeOf(holder: Ref): Ref {
  return load<Ref>(holder, HOLDER_SHAPE);
}

/** Positions count from 1, and the array's header is the size of one value. @inline */
function offsetOf(position: u32): usize {
  return position * 8;
}

/** The address of an own attribute's value, or 0. Does not allocate. */
export function ownSlot(holder: Ref, name: Text, cache: usize): usize {
  const shape = shapeOf(holder);
  const values = load<Ref>(holder, HOLDER_VALUES);
  if (cache != 0 && load<Ref>(cache, CACHE_SHAPE) == shape) return values + load<usize>(cache, CACHE_OFFSET);
  const offset = offsetOf(positionOf(shape, name));
  if (offset == 0) return 0;
  if (cache != 0) {
    store<Ref>(cache, shape, CACHE_SHAPE);
    store<usize>(cache, offset, CACHE_OFFSET);
  }
  return values + offset;
}

/** @inline */
export function valueAt(slot: usize): Value {
  return slot == 0 ? 0 : load<Value>(slot);
}

/** 0 if the holder has no such attribute of its own. Does not allocate. */
export function getOwn(holder: Ref, name: Text, cache: usize): Value {
  return valueAt(ownSlot(holder, name, cache));
}

/** Allocates. */
export function setOwn(holder: Ref, name: Text, value: Value, cache: usize): void {
  const shape = shapeOf(holder);
  let next = cache == 0 ? 1 : load<Ref>(cache, CACHE_TRANSITION);
  if (next & 1 || parentOf(next) != shape) {
    const slot = ownSlot(holder, name, cache);
    if (slot != 0) return storeValue(slot, value);
    next = withName(shape, name);
    if (cache != 0 && !isDictionary(next)) store<Ref>(cache, next, CACHE_TRANSITION);
  }

  const offset = offsetOf(nameCount(next));
  let values = load<Ref>(holder, HOLDER_VALUES);
  if (values == 0 || offset > arrayBytes(values)) {
    values = values == 0 ? firstValues() : growArray(values, KIND_VALUE_ARRAY, arrayBytes(values), offset / 4 - 2, 3);
    storeRef(holder + HOLDER_VALUES, values);
  }
  store<Ref>(holder, next, HOLDER_SHAPE);
  storeValue(values + offset, value);
  if (isOneOf(kindOfObject(holder), TYPE_KINDS | (1 << KIND_MIXIN))) advanceTypeEpoch();
}

function firstValues(): Ref {
  const values = allocate(FIRST_VALUES_BYTES + ARRAY_ITEMS);
  store<u32>(values, KIND_VALUE_ARRAY);
  store<u32>(values, FIRST_VALUES_BYTES, ARRAY_BYTES);
  v128.store(values, i64x2.splat(0), ARRAY_ITEMS);
  v128.store(values, i64x2.splat(0), ARRAY_ITEMS + 16);
  return values;
}

/** Hidden names count too. Does not allocate. */
export function ownCount(holder: Ref): Int {
  return nameCount(shapeOf(holder));
}

/** In the order of addition, from 0. Does not allocate. */
export function ownName(holder: Ref, index: Int): Text {
  return nameAt(shapeOf(holder), u32(index) + 1);
}
