/**
 * A shape gives each attribute name of a holder its position. Positions count from 1 in the order of addition, so
 * that 0 can mean "absent", and the shape 0 has no names. Shapes are born in the old space, which lets the caches
 * that hold them outlive minor collections.
 *
 * Holders that got the same names in the same order share a shape, which never changes:
 *
 *     | header | parent | last name | count | hash |
 *
 * Past MOST_SHARED_NAMES a holder gets a dictionary, a shape of its own that grows in place:
 *
 *     | header | array of names | hash table of positions | count |
 */
import { arrayBytes, growArray, newArray } from "../arrays";
import { allocateOld, storeRef } from "../heap";
import { ARRAY_ITEMS, DESCRIPTOR_SHIFT, KIND_BYTES, KIND_INTERNAL, KIND_REF_ARRAY } from "../layout";
import { Bytes, kindOfObject, Ref, Text } from "../values";
import { addInterned, hashName, nextWithHash } from "./interned";

const SHAPE_PARENT = 4;
const SHAPE_NAME = 8;
const DICTIONARY_NAMES = 4;
const DICTIONARY_TABLE = 8;
const SHAPE_COUNT = 12;
const SHAPE_HASH = 16;
const SHAPE_SIZE = 24;
const SHAPE_DESCRIPTOR = memory.data<u32>([SHAPE_SIZE, SHAPE_COUNT, 0]);

/** Bounds the walk up the parents that finds a name. */
const MOST_SHARED_NAMES: u32 = 64;

/** @inline */
export function nameCount(shape: Ref): u32 {
  return shape == 0 ? 0 : load<u32>(shape, SHAPE_COUNT);
}

/** @inline */
export function isDictionary(shape: Ref): bool {
  return nameCount(shape) > MOST_SHARED_NAMES;
}

/** Of a shared shape. @inline */
export function parentOf(shape: Ref): Ref {
  return load<Ref>(shape, SHAPE_PARENT);
}

/** Does not allocate. */
export function positionOf(shape: Ref, name: Text): u32 {
  if (isDictionary(shape)) return load<u32>(tableSlot(shape, name));
  while (shape != 0 && load<Text>(shape, SHAPE_NAME) != name) shape = parentOf(shape);
  return nameCount(shape);
}

/** Does not allocate. */
export function nameAt(shape: Ref, position: u32): Text {
  if (isDictionary(shape)) return load<Text>(nameSlot(shape, position));
  while (nameCount(shape) > position) shape = parentOf(shape);
  return load<Text>(shape, SHAPE_NAME);
}

/** The shape that has one more name than `shape`, which must lack it. Allocates. */
export function withName(shape: Ref, name: Text): Ref {
  const count = nameCount(shape);
  if (count < MOST_SHARED_NAMES) return sharedChild(shape, name);
  const dictionary = count == MOST_SHARED_NAMES ? newDictionary(shape) : shape;
  addToDictionary(dictionary, name);
  return dictionary;
}

function newShape(first: Ref, second: Ref, count: u32): Ref {
  const shape = allocateOld(SHAPE_SIZE);
  store<u32>(shape, (SHAPE_DESCRIPTOR << DESCRIPTOR_SHIFT) | KIND_INTERNAL);
  store<Ref>(shape, first, SHAPE_PARENT);
  store<Ref>(shape, second, SHAPE_NAME);
  store<u32>(shape, count, SHAPE_COUNT);
  return shape;
}

function sharedChild(parent: Ref, name: Text): Ref {
  const hash = hashName(name, parent == 0 ? 1 : load<u32>(parent, SHAPE_HASH));
  for (let member = nextWithHash(hash, 0); member != 0; member = nextWithHash(hash, member)) {
    if (kindOfObject(member) != KIND_INTERNAL) continue;
    if (parentOf(member) == parent && load<Text>(member, SHAPE_NAME) == name) return member;
  }
  const child = newShape(parent, name, nameCount(parent) + 1);
  store<u32>(child, hash, SHAPE_HASH);
  addInterned(child, hash);
  return child;
}

/** It has no table and no room to spare, so the next addition makes both. */
function newDictionary(shared: Ref): Ref {
  const dictionary = newShape(newArray(KIND_REF_ARRAY, MOST_SHARED_NAMES * 4), 0, MOST_SHARED_NAMES);
  for (; shared != 0; shared = parentOf(shared)) {
    store<Text>(nameSlot(dictionary, nameCount(shared)), load<Text>(shared, SHAPE_NAME));
  }
  return dictionary;
}

function addToDictionary(dictionary: Ref, name: Text): void {
  const count = nameCount(dictionary);
  const names = load<Ref>(dictionary, DICTIONARY_NAMES);
  const isFull = count * 4 == arrayBytes(names);
  if (isFull) {
    const grown = growArray(names, KIND_REF_ARRAY, count * 4, i64(count) * 2, 2);
    storeRef(dictionary + DICTIONARY_NAMES, grown);
    storeRef(dictionary + DICTIONARY_TABLE, newArray(KIND_BYTES, arrayBytes(grown) * 2));
  }
  // A name is never young, so this needs no barrier.
  store<Text>(nameSlot(dictionary, count + 1), name);
  store<u32>(dictionary, count + 1, SHAPE_COUNT);
  for (let position: u32 = isFull ? 1 : count + 1; position <= count + 1; position++) {
    store<u32>(tableSlot(dictionary, load<Text>(nameSlot(dictionary, position))), position);
  }
}

function nameSlot(dictionary: Ref, position: u32): usize {
  return load<Ref>(dictionary, DICTIONARY_NAMES) + (ARRAY_ITEMS - 4) + position * 4;
}

/** Where the table holds the name's position, or the free slot where it would. */
function tableSlot(dictionary: Ref, name: Text): usize {
  const table = load<Bytes>(dictionary, DICTIONARY_TABLE);
  let probe = hashName(name, 0);
  while (true) {
    const slot = table + ARRAY_ITEMS + ((probe++ * 4) & (arrayBytes(table) - 1));
    const position = load<u32>(slot);
    if (position == 0 || load<Text>(nameSlot(dictionary, position)) == name) return slot;
  }
}
