/**
 * Reads an attribute of any value, in the open mode. Nothing here allocates.
 *
 * Two levels of cache remember where an inherited attribute lies: the one of each site, and behind it a table that
 * all sites share. They hold the address of the value rather than the value, so only an addition to a type, not an
 * assignment, puts them out of date.
 */
import {
  BINDING_INVALID,
  BINDING_NONE,
  BINDING_RECEIVER,
  BUILTIN_TYPES_ADDRESS,
  CASE_TYPE,
  DESCRIPTOR_EXACT_ARITY,
  DESCRIPTOR_ON_TYPE,
  ENUM_CASE,
  HOLDER_LINK,
  KIND_ENUM,
  KIND_FALSE,
  KIND_FLOAT,
  KIND_FUNCTION,
  KIND_INT,
  KIND_LIST,
  KIND_MIXIN,
  KIND_MODULE,
  KIND_OBJECT,
  KIND_STRING,
  KIND_TRUE,
  KIND_WRAPPED_BOOL,
  KIND_WRAPPED_FLOAT,
  KIND_WRAPPED_INT,
  KIND_WRAPPED_STRING,
  LOOKUP_CACHE_ADDRESS,
  LOOKUP_CACHE_SIZE,
} from "../layout";
import { descriptorOf } from "../objects";
import { noteCached } from "../program";
import { isAddress, isSmallInt, kindOfObject, Ref, Text, unboxRef, Value } from "../values";
import { isOneOf, ownSlot, shapeOf, TYPE_KINDS, typeEpoch, valueAt } from "./holders";
import { firstInclusion, mixinOf, nextInclusion } from "./mixins";
import { isDictionary } from "./shapes";

// In a site's cache: for a receiver with this key and type, in this epoch, the attribute lies in this slot (0: nowhere).
const CACHE_KEY = 12;
const CACHE_TYPE = 16;
const CACHE_EPOCH = 20;
const CACHE_SLOT = 24;
/** A function found in that slot which passed the tests of `findMethod`. */
const CACHE_METHOD = 28;

// An entry of the shared table.
const ENTRY_TYPE = 0;
const ENTRY_NAME = 4;
const ENTRY_EPOCH = 8;
const ENTRY_SLOT = 12;
const ENTRY_SIZE = 16;

/** The key of a type or mixin that is itself the receiver. Other receivers have their shape, or 0, as their key. */
const KEY_ITSELF: usize = 2;

const PLAIN_KINDS: u32 =
  (1 << KIND_INT) | (1 << KIND_FLOAT) | (1 << KIND_FALSE) | (1 << KIND_TRUE) | (1 << KIND_STRING);
const WRAPPED_KINDS: u32 =
  (1 << KIND_WRAPPED_INT) | (1 << KIND_WRAPPED_FLOAT) | (1 << KIND_WRAPPED_BOOL) | (1 << KIND_WRAPPED_STRING);
const BUILTIN_KINDS: u32 = PLAIN_KINDS | WRAPPED_KINDS | (1 << KIND_LIST);
const SELF_KINDS: u32 = TYPE_KINDS | (1 << KIND_MIXIN);
/** Values whose own attributes come before those of a type. */
const OWN_KINDS: u32 =
  WRAPPED_KINDS | (1 << KIND_LIST) | (1 << KIND_OBJECT) | (1 << KIND_FUNCTION) | (1 << KIND_MODULE);

/** How to bind what `findAttribute` last found: one of the BINDING_ constants. */
export let binding: i32 = BINDING_NONE;

/** The value must not be absent. @inline */
function receiverKind(value: Value): i32 {
  return isAddress(value) ? kindOfObject(unboxRef(value)) : isSmallInt(value) ? KIND_INT : KIND_FLOAT;
}

/** @inline */
function keyOf(receiver: Ref, kind: i32): usize {
  if (isOneOf(kind, OWN_KINDS)) return shapeOf(receiver);
  return isOneOf(kind, SELF_KINDS) ? KEY_ITSELF : 0;
}

/** The type or mixin to search, or 0. @inline */
function searchedType(receiver: Ref, kind: i32): Ref {
  if (kind == KIND_OBJECT) return load<Ref>(receiver, HOLDER_LINK);
  if (isOneOf(kind, BUILTIN_KINDS)) return load<Ref>(kind * 4, BUILTIN_TYPES_ADDRESS);
  if (kind == KIND_ENUM) return load<Ref>(load<Ref>(receiver, ENUM_CASE), CASE_TYPE);
  return isOneOf(kind, SELF_KINDS) ? receiver : 0;
}

/** @inline */
function isCached(cache: usize, key: usize, type: Ref): bool {
  return (
    cache != 0 &&
    load<Ref>(cache, CACHE_TYPE) == type &&
    load<usize>(cache, CACHE_KEY) == key &&
    load<u32>(cache, CACHE_EPOCH) == typeEpoch
  );
}

function inheritedSlot(type: Ref, name: Text): usize {
  const hash = ((type ^ (name << 7)) * 0x9e3779b1) >> 16;
  const entry = (hash & (LOOKUP_CACHE_SIZE - ENTRY_SIZE)) + LOOKUP_CACHE_ADDRESS;
  const isHit =
    load<Ref>(entry, ENTRY_TYPE) == type &&
    load<Text>(entry, ENTRY_NAME) == name &&
    load<u32>(entry, ENTRY_EPOCH) == typeEpoch;
  if (isHit) return load<usize>(entry, ENTRY_SLOT);

  let slot = ownSlot(type, name, 0);
  for (let inclusion = firstInclusion(type); slot == 0 && inclusion != 0; inclusion = nextInclusion(inclusion)) {
    slot = ownSlot(mixinOf(inclusion), name, 0);
  }
  store<Ref>(entry, type, ENTRY_TYPE);
  store<Text>(entry, name, ENTRY_NAME);
  store<u32>(entry, typeEpoch, ENTRY_EPOCH);
  store<usize>(entry, slot, ENTRY_SLOT);
  // This also covers the caches of sites, which are filled from here and emptied together with this one.
  noteCached(type);
  noteCached(slot);
  return slot;
}

/** Searches a type or mixin, and then what it includes. 0 if the name is not there. */
export function getInherited(typeOrMixin: Ref, name: Text): Value {
  return valueAt(inheritedSlot(typeOrMixin, name));
}

/** Sets `binding` for an attribute that binds if it is a function, and gives the attribute back. */
function bind(attribute: Value, toType: bool): Value {
  if (attribute == 0 || !isAddress(attribute) || kindOfObject(unboxRef(attribute)) != KIND_FUNCTION) return attribute;
  const isOnType = load<u32>(descriptorOf(load<u32>(unboxRef(attribute))), DESCRIPTOR_ON_TYPE) != 0;
  binding = isOnType == toType ? BINDING_RECEIVER : BINDING_INVALID;
  return attribute;
}

/** The attribute, unbound, or 0 if the value has none by that name. Sets `binding`. */
export function findAttribute(value: Value, name: Text, cache: usize): Value {
  const kind = receiverKind(value);
  const receiver = unboxRef(value);
  const type = searchedType(receiver, kind);
  let key = keyOf(receiver, kind);
  binding = BINDING_NONE;

  let slot: usize;
  if (isCached(cache, key, type)) {
    slot = load<usize>(cache, CACHE_SLOT);
  } else {
    if (key > KEY_ITSELF) {
      slot = ownSlot(receiver, name, cache);
      if (slot != 0) return isOneOf(kind, WRAPPED_KINDS) ? bind(load<Value>(slot), false) : load<Value>(slot);
      // A dictionary may gain the name and still be the same shape.
      if (isDictionary(key)) key = 0;
    }
    if (type == 0) return 0;
    slot = inheritedSlot(type, name);
    if (cache != 0) {
      store<usize>(cache, key, CACHE_KEY);
      store<Ref>(cache, type, CACHE_TYPE);
      store<u32>(cache, typeEpoch, CACHE_EPOCH);
      store<usize>(cache, slot, CACHE_SLOT);
      store<Ref>(cache, 1, CACHE_METHOD);
    }
  }
  return kind == KIND_MIXIN ? valueAt(slot) : bind(valueAt(slot), key == KEY_ITSELF);
}

/**
 * The attribute if it is a function that binds to the value and takes exactly `arity` arguments, the receiver among
 * them. Otherwise 0. A cache is always used with the same arity.
 */
export function findMethod(value: Value, name: Text, cache: usize, arity: i32): Ref {
  const kind = receiverKind(value);
  const receiver = unboxRef(value);
  if (isCached(cache, keyOf(receiver, kind), searchedType(receiver, kind))) {
    const method = load<Ref>(cache, CACHE_METHOD);
    if (valueAt(load<usize>(cache, CACHE_SLOT)) == u64(method)) return method;
  }
  return findAndCheckMethod(value, name, cache, arity);
}

function findAndCheckMethod(value: Value, name: Text, cache: usize, arity: i32): Ref {
  const method = unboxRef(findAttribute(value, name, cache));
  if (binding != BINDING_RECEIVER) return 0;
  if (load<i32>(descriptorOf(load<u32>(method)), DESCRIPTOR_EXACT_ARITY) != arity) return 0;
  // The own attribute of a wrapped primitive binds too, but it did not come from the cached slot.
  if (cache != 0 && !isOneOf(receiverKind(value), WRAPPED_KINDS)) {
    store<Ref>(cache, method, CACHE_METHOD);
    noteCached(method);
  }
  return method;
}
