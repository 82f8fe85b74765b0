/** Allocating objects and lists, and reading and writing their fields and items. */
import binaryen from "binaryen";
import * as layout from "../../runtime-as/layout.js";
import { type Atom, constantOf, type Field, isLookedUp } from "../ir/atoms.js";
import type { Value } from "../ir/graph.js";
import { isVariable, ITEM_SIZES } from "./data.js";
import { type Emitter, type Expression } from "./emitter.js";
import { bankFor } from "./places.js";
import { alignToWord, WORD } from "./layouts.js";
import { mayMove, type Representation, storageOf } from "./representation.js";

/** A list of more constants than this is copied from static data. */
const MOST_STORED_ITEMS = 8;
const LARGEST_INLINE_ALLOCATION = 512;

function load({ module }: Emitter, address: Expression, offset: number, storage: Representation): Expression {
  return storage === "bool"
    ? module.i32.load8_u(offset, 0, address)
    : module[bankFor(storage)].load(offset, 0, address);
}

function store(
  { module }: Emitter,
  address: Expression,
  offset: number,
  storage: Representation,
  value: Expression,
): Expression {
  return storage === "bool"
    ? module.i32.store8(offset, 0, address, value)
    : module[bankFor(storage)].store(offset, 0, address, value);
}

function isYoung(emitter: Emitter, value: Expression, storage: Representation): Expression {
  const { i32, i64 } = emitter.module;
  if (storage === "ref")
    return i32.lt_u(i32.sub(value, i32.const(layout.NURSERY_START)), i32.const(layout.NURSERY_SIZE));
  return i64.lt_u(
    i64.sub(value, emitter.long(BigInt(layout.NURSERY_START))),
    emitter.long(BigInt(layout.NURSERY_SIZE)),
  );
}

/** Stores into an object that may be old, and tells the collector if that makes it point into the nursery. */
function storeWithBarrier(
  emitter: Emitter,
  object: () => Expression,
  address: () => Expression,
  offset: number,
  storage: Representation,
  value: Expression,
): Expression {
  const { module } = emitter;
  const { i32 } = module;
  const [stored, again] = emitter.share(bankFor(storage), value);
  const remember = emitter.callRuntime("remember", i32.add(address(), i32.const(offset + Number(storage === "boxed"))));
  const ifOld = module.if(i32.eqz(isYoung(emitter, object(), "ref")), remember);
  return emitter.sequence([
    store(emitter, address(), offset, storage, stored),
    module.if(isYoung(emitter, again(), storage), ifOld),
  ]);
}

function storeField(
  emitter: Emitter,
  object: Value,
  address: () => Expression,
  offset: number,
  field: Field,
  value: Value,
): Expression {
  const storage = storageOf(field);
  const stored = emitter.get(value, storage);
  if (!mayMove(value.type, storage)) return store(emitter, address(), offset, storage, stored);
  return storeWithBarrier(emitter, () => emitter.get(object, "ref"), address, offset, storage, stored);
}

/** Allocates, lets `fill` write every field that the collector reads, and gives the address. */
function allocate(emitter: Emitter, size: number, fill: (object: () => Expression) => Expression[]): Expression {
  const { module } = emitter;
  const { i32, global } = module;
  const object = emitter.scratch("i32");
  let reserve: Expression;
  if (emitter.hot && size <= LARGEST_INLINE_ALLOCATION) {
    const [end, again] = emitter.share(
      "i32",
      i32.add(object.tee(global.get("heapTop", binaryen.i32)), i32.const(size)),
    );
    const slow = object.set(emitter.callRuntime("allocateSlow", i32.const(size)));
    reserve = module.if(i32.le_u(end, i32.const(layout.NURSERY_END)), global.set("heapTop", again()), slow);
  } else {
    reserve = object.set(emitter.callRuntime("allocate", i32.const(size)));
  }
  return emitter.sequence([reserve, ...fill(object.get), object.get()]);
}

export function emitNew(emitter: Emitter, atom: Atom, fields: readonly Field[], args: readonly Value[]): Expression {
  const { layouts, data } = emitter.unit;
  const { i32, i64 } = emitter.module;
  const { size, refsEnd, valuesEnd } = layouts.of(atom);
  return allocate(emitter, size, (object) => {
    const stores = [i32.store(0, 0, object(), emitter.word(data.header(atom)))];
    const written = new Set<number>();
    fields.forEach((field, at) => {
      const offset = layouts.offset(field);
      if (offset === undefined) return;
      written.add(offset);
      stores.push(store(emitter, object(), offset, storageOf(field), emitter.get(args[at], storageOf(field))));
    });
    for (let offset = layout.HOLDER_SHAPE; offset < refsEnd; offset += 4) {
      if (!written.has(offset)) stores.push(i32.store(offset, 0, object(), i32.const(0)));
    }
    for (let offset = alignToWord(refsEnd); offset < valuesEnd; offset += WORD) {
      if (!written.has(offset)) stores.push(i64.store(offset, 0, object(), emitter.long(0n)));
    }
    return stores;
  });
}

/** The attribute that a cache remembers for holders of this one's shape, or else `miss`. */
export function loadCached(
  emitter: Emitter,
  holder: () => Expression,
  cache: () => Expression,
  miss: Expression,
): Expression {
  const { module } = emitter;
  return module.if(isCached(emitter, holder, cache), module.i64.load(0, 0, cachedSlot(emitter, holder, cache)), miss);
}

export function storeCached(
  emitter: Emitter,
  holder: () => Expression,
  cache: () => Expression,
  value: Expression,
): Expression {
  const values = (): Expression => emitter.module.i32.load(layout.HOLDER_VALUES, 0, holder());
  return storeWithBarrier(emitter, values, () => cachedSlot(emitter, holder, cache), 0, "boxed", value);
}

export function isCached({ module: { i32 } }: Emitter, holder: () => Expression, cache: () => Expression): Expression {
  return i32.eq(i32.load(layout.HOLDER_SHAPE, 0, holder()), i32.load(layout.CACHE_SHAPE, 0, cache()));
}

function cachedSlot({ module: { i32 } }: Emitter, holder: () => Expression, cache: () => Expression): Expression {
  return i32.add(i32.load(layout.HOLDER_VALUES, 0, holder()), i32.load(layout.CACHE_OFFSET, 0, cache()));
}

export function emitLoad(emitter: Emitter, field: Field, [holder, remembered]: readonly Value[]): Expression {
  const { layouts, data } = emitter.unit;
  if (isLookedUp(field)) {
    const object = (): Expression => emitter.get(holder, "ref");
    const cache = (): Expression => emitter.get(remembered, "word");
    const slow = emitter.callRuntime("getOwn", object(), emitter.constant(field.name, "ref"), cache());
    return emitter.hot ? loadCached(emitter, object, cache, slow) : slow;
  }
  if (isVariable(field)) return load(emitter, emitter.word(0), data.variable(field), storageOf(field));
  return load(emitter, emitter.get(holder, "ref"), layouts.offset(field) as number, storageOf(field));
}

export function emitStore(emitter: Emitter, field: Field, [holder, value, remembered]: readonly Value[]): Expression {
  const { layouts, data } = emitter.unit;
  const storage = storageOf(field);
  const object = (): Expression => emitter.get(holder, "ref");
  if (isLookedUp(field)) {
    const cache = (): Expression => emitter.get(remembered, "word");
    const slow = emitter.callRuntime(
      "setOwn",
      object(),
      emitter.constant(field.name, "ref"),
      emitter.get(value, storage),
      cache(),
    );
    if (!emitter.hot) return slow;
    return emitter.module.if(
      isCached(emitter, object, cache),
      storeCached(emitter, object, cache, emitter.get(value, storage)),
      slow,
    );
  }
  if (storage === "none") return emitter.module.nop();
  // Variables are roots of every collection, so they need no barrier.
  if (isVariable(field))
    return store(emitter, emitter.word(0), data.variable(field), storage, emitter.get(value, storage));
  const offset = layouts.offset(field);
  return offset === undefined ? emitter.module.nop() : storeField(emitter, holder, object, offset, field, value);
}

/** Items of which there is only one kind take no room, but their list still counts a byte for each. */
function itemShift(field: Field): number {
  return Math.log2(Math.max(1, ITEM_SIZES[storageOf(field)]));
}

function arrayKind(field: Field): number {
  const storage = storageOf(field);
  if (!mayMove(field.root.type, storage)) return layout.KIND_BYTES;
  return storage === "ref" ? layout.KIND_REF_ARRAY : layout.KIND_VALUE_ARRAY;
}

function itemAddress(emitter: Emitter, field: Field, [array, index]: readonly Value[]): Expression {
  const { i32 } = emitter.module;
  const constant = constantOf(index.type);
  const offset =
    typeof constant === "bigint"
      ? emitter.word(Number(BigInt.asIntN(32, constant << BigInt(itemShift(field)))))
      : i32.shl(emitter.get(index, "word"), i32.const(itemShift(field)));
  return i32.add(emitter.get(array, "ref"), offset);
}

export function emitNewItems(emitter: Emitter, field: Field, items: readonly Value[]): Expression {
  const { module, unit } = emitter;
  const { i32, i64 } = module;
  if (items.length === 0) return i32.const(layout.EMPTY_ARRAY_ADDRESS);
  const storage = storageOf(field);
  const size = 2 ** itemShift(field);
  const bytes = alignToWord(items.length * size);
  return allocate(emitter, layout.ARRAY_ITEMS + bytes, (array) => {
    const header = i64.store(0, 0, array(), emitter.long((BigInt(bytes) << 32n) | BigInt(arrayKind(field))));
    if (storage === "none") return [header];
    const constants = items.map(({ type }) => constantOf(type));
    if (items.length > MOST_STORED_ITEMS && constants.every((constant) => constant !== undefined)) {
      const source = unit.data.items(
        constants.map((constant) => unit.data.encode(constant, storage) ?? 0n),
        size,
      );
      return [
        header,
        module.memory.copy(i32.add(array(), i32.const(layout.ARRAY_ITEMS)), emitter.word(source), emitter.word(bytes)),
      ];
    }
    const stores = items.map((item, at) =>
      store(emitter, array(), layout.ARRAY_ITEMS + at * size, storage, emitter.get(item, storage)),
    );
    if (storage === "ref" && items.length % 2 === 1)
      stores.push(i32.store(layout.ARRAY_ITEMS + items.length * size, 0, array(), i32.const(0)));
    return [header, ...stores];
  });
}

export function emitGrowItems(emitter: Emitter, field: Field, [array, length, capacity]: readonly Value[]): Expression {
  const { i32 } = emitter.module;
  const shift = itemShift(field);
  const used = i32.shl(emitter.get(length, "word"), i32.const(shift));
  return emitter.callRuntime(
    "growArray",
    emitter.get(array, "ref"),
    i32.const(arrayKind(field)),
    used,
    emitter.get(capacity, "int"),
    i32.const(shift),
  );
}

export function emitCapacity(emitter: Emitter, field: Field, array: Value): Expression {
  const { i64 } = emitter.module;
  return i64.shr_u(
    i64.load32_u(layout.ARRAY_BYTES, 0, emitter.get(array, "ref")),
    emitter.long(BigInt(itemShift(field))),
  );
}

export function emitLoadItem(emitter: Emitter, field: Field, args: readonly Value[]): Expression {
  return load(emitter, itemAddress(emitter, field, args), layout.ARRAY_ITEMS, storageOf(field));
}

export function emitStoreItem(emitter: Emitter, field: Field, args: readonly Value[]): Expression {
  if (storageOf(field) === "none") return emitter.module.nop();
  return storeField(emitter, args[0], () => itemAddress(emitter, field, args), layout.ARRAY_ITEMS, field, args[2]);
}

export function emitClearItem(emitter: Emitter, field: Field, args: readonly Value[]): Expression {
  if (arrayKind(field) === layout.KIND_BYTES) return emitter.module.nop();
  return store(
    emitter,
    itemAddress(emitter, field, args),
    layout.ARRAY_ITEMS,
    storageOf(field),
    emitter.zero(storageOf(field)),
  );
}
