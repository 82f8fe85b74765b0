/** Making values, and reaching their slots and items. */
import { type Atom, constantOf, type Field, ofKinds, type Type } from "../ir/atoms.js";
import { isStatic, type ItemAction, type Node } from "../ir/core.js";
import type { Value } from "../ir/graph.js";
import { DISCRIMINATING_SLOT, hasSlot, type Kind } from "../ir/kinds.js";
import { ITEMS } from "../ir/types.js";
import type { Frame } from "./frame.js";
import { coerce } from "./intrinsics.js";

function create({ builder, model, types }: Frame, atom: Atom, names: readonly string[], args: Value[]): Value {
  const fields = names.map((name) => model.slot(atom, name));
  // A name never changes, and the analysis tells cases apart by it.
  fields.forEach((field, at) => model.fill(field, field.name === "name" ? args[at].type : types.widen(args[at].type)));
  return builder.emit({ kind: "new", atom, fields }, args, [atom]);
}

export function make(frame: Frame, node: Node, kind: Kind, names: readonly string[], values: Value[]): Value {
  const { builder, model, types } = frame;
  const at = types.open ? -1 : names.indexOf(DISCRIMINATING_SLOT[kind] ?? "");
  if (at < 0) return create(frame, model.atom(frame, node, kind), names, values);
  return builder.dispatchEach(values[at], values[at].type, (discriminator) =>
    create(frame, model.atom(frame, node, kind, discriminator.type[0]), names, values.with(at, discriminator)),
  );
}

function withSlot(type: Type, name: string): Type {
  return type.filter((atom) => hasSlot(atom.kind, name));
}

export function load(frame: Frame, field: Field, holder: Value): Value {
  return frame.builder.emit({ kind: "load", field }, [holder], frame.watch(field.root));
}

export function readSlot(frame: Frame, value: Value, name: string): Value {
  const { builder, model } = frame;
  return builder.dispatchEach(value, withSlot(value.type, name), (holder) => {
    const object = constantOf(holder.type);
    if (isStatic(object) && name in object.slots) return model.constant(object.slots[name]);
    return load(frame, model.slot(holder.type[0], name), holder);
  });
}

export function writeSlot(frame: Frame, target: Value, name: string, value: Value): Value {
  const { builder, model, types } = frame;
  return builder.dispatchEach(target, withSlot(target.type, name), (holder) => {
    const field = model.slot(holder.type[0], name);
    model.fill(field, types.widen(value.type));
    return builder.emit({ kind: "store", field }, [holder, value], types.absent);
  });
}

export function makeList(frame: Frame, atom: Atom, items: Value[]): Value {
  const { builder, model, types } = frame;
  const field = model.slot(atom, ITEMS);
  for (const item of items) model.fill(field, types.widen(item.type));
  const storage = builder.emit({ kind: "newItems", field }, items, types.bytes);
  return create(frame, atom, ["storage", "length"], [storage, types.value(BigInt(items.length))]);
}

export function accessItems(frame: Frame, action: ItemAction, [target, ...args]: readonly Value[]): Value {
  const { builder, model, types } = frame;
  const list = builder.assume(target, ofKinds(target.type, ["list"]));
  const index = action === "capacity" ? list : coerce(frame, args[0], "int");
  if (builder.path === undefined) return list;
  const field = model.slot(list.type[0], ITEMS);
  const storage = readSlot(frame, list, "storage");
  switch (action) {
    case "get":
      return builder.emit({ kind: "loadItem", field }, [storage, index], frame.watch(field));
    case "set":
      model.fill(field, types.widen(args[1].type));
      return builder.emit({ kind: "storeItem", field }, [storage, index, args[1]], types.absent);
    case "clear":
      return builder.emit({ kind: "clearItem", field }, [storage, index], types.absent);
    case "capacity":
      return builder.emit({ kind: "capacity", field }, [storage], types.int);
    case "grow": {
      const grown = builder.emit(
        { kind: "growItems", field },
        [storage, readSlot(frame, list, "length"), index],
        types.bytes,
      );
      return writeSlot(frame, list, "storage", grown);
    }
  }
}
