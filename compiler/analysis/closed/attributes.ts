/** What the attributes of each atom can hold at each point of the program. */
import { type Atom, type Field, type Inclusion, NEVER, ofKinds, type Type } from "../../ir/atoms.js";
import type { Node, NodeOf, Ordinal } from "../../ir/core.js";
import type { Value } from "../../ir/graph.js";
import { HIDDEN_MARK, HOLDER_KINDS, INCLUDING_KINDS } from "../../ir/kinds.js";
import type { Frame } from "../frame.js";
import { callRuntime, internedName, literalName } from "../intrinsics.js";

/** Whether a write or inclusion has happened when the current code runs. */
export function timing(frame: Frame, ordinal: Ordinal | undefined): "done" | "unsure" | "later" {
  if (ordinal === undefined) return "unsure";
  if (ordinal < frame.epoch) return "done";
  // Only a module's top level knows exactly when it runs.
  return frame.instance.code.once ? "later" : "unsure";
}

/** What a read of the field can give here. It includes `absent` if nothing need have been written yet. */
export function visibleType(frame: Frame, field: Field): Type {
  const { types } = frame;
  frame.watch(field);
  let type = field.assigned;
  let latest: Ordinal | undefined;
  for (const [ordinal, defined] of field.definitions ?? []) {
    const when = timing(frame, ordinal);
    if (when === "unsure") type = types.join(type, defined);
    if (when === "done" && (latest === undefined || ordinal > latest)) latest = ordinal;
  }
  if (latest !== undefined) return types.join(type, field.definitions?.get(latest) ?? NEVER);
  if (field.initialized) return type;
  types.holdingMerges(() => (field.root.type = types.join(field.root.type, types.absent)));
  return types.join(type, types.absent);
}

/** What a read under a name that is only known at run time can give. */
export function anyAttributeType(frame: Frame, holder: Atom): Type {
  const { types } = frame;
  const atom = holder.root;
  frame.watch(atom.outline);
  const fields = [...atom.attributes.values()].filter(({ name }) => !name.startsWith(HIDDEN_MARK));
  return fields.reduce(
    (type, field) => types.join(type, frame.watch(field.root)),
    types.join(atom.unnamed, types.absent),
  );
}

/** The holder and every mixin that it can include, at any depth. */
export function withMixins(frame: Frame, holder: Atom): Atom[] {
  const found = new Set([holder.root]);
  for (const atom of found) {
    frame.watch(atom.outline);
    for (const { mixins } of atom.inclusions?.values() ?? []) for (const mixin of mixins) found.add(mixin);
  }
  return [...found];
}

export function reflect(frame: Frame, holder: Atom): void {
  for (const atom of withMixins(frame, holder)) atom.reflective = true;
}

export function readOwn(frame: Frame, value: Value, name: Value): Value {
  const { builder, types } = frame;
  const literal = literalName(name);
  return builder.dispatchEach(value, ofKinds(value.type, HOLDER_KINDS), (holder) => {
    const [atom] = holder.type;
    if (literal !== undefined) {
      const field = types.attribute(atom, literal);
      return builder.emit({ kind: "load", field }, [holder], visibleType(frame, field));
    }
    reflect(frame, atom);
    return callRuntime(
      frame,
      "getOwn",
      [holder, internedName(frame, name), types.value(0n)],
      anyAttributeType(frame, atom),
    );
  });
}

/** Whether there is one such atom for its declaration, whatever runs it, so that writes to it can be put in order. */
function isOrdered({ constant, kind }: Atom): boolean {
  return constant !== undefined || INCLUDING_KINDS.includes(kind);
}

export function writeOwn(frame: Frame, target: Value, name: Value, value: Value, ordinal: Ordinal | undefined): void {
  const { builder, types } = frame;
  const literal = literalName(name);
  const holders = ofKinds(target.type, HOLDER_KINDS);
  builder.dispatchEach(target, holders, (holder) => {
    const [atom] = holder.type;
    if (literal === undefined) {
      reflect(frame, atom);
      types.writeUnnamed(atom, types.widen(value.type));
      return callRuntime(frame, "setOwn", [holder, internedName(frame, name), value, types.value(0n)]);
    }
    const field = types.attribute(atom, literal);
    // An extension of a type that is made many times changes only one of them.
    const sure = holders.length === 1 && isOrdered(atom) && (atom.constant !== undefined || (ordinal ?? 0) < 0);
    if (ordinal !== undefined && sure) {
      define(frame, field, ordinal, value.type);
    } else {
      if (ordinal !== undefined && field.definitions?.delete(ordinal) === true) field.notify();
      types.write(field, types.widen(value.type));
    }
    return builder.emit({ kind: "store", field }, [holder, value], types.absent);
  });
}

function define({ types }: Frame, field: Field, ordinal: Ordinal, type: Type): void {
  const before = (field.definitions ??= new Map<Ordinal, Type>()).get(ordinal) ?? NEVER;
  const after = types.join(before, type);
  if (after === before) return;
  field.definitions.set(ordinal, after);
  field.type = types.join(field.type, after);
  field.notify();
}

export function include(frame: Frame, node: NodeOf<"include">, target: Value, mixin: Value): void {
  const { builder, types } = frame;
  const holders = ofKinds(target.type, INCLUDING_KINDS);
  builder.dispatchEach(target, holders, (holder) => {
    const atom = holder.type[0].root;
    const known = (atom.inclusions ??= new Map<Node, Inclusion>()).get(node);
    const mixins = types.join(known?.mixins ?? NEVER, ofKinds(mixin.type, ["mixin"]));
    const sure =
      holders.length === 1 && mixins.length === 1 && (atom.constant !== undefined || (node.ordinal ?? 0) < 0);
    const ordinal = sure && (known === undefined || known.ordinal !== undefined) ? node.ordinal : undefined;
    if (known?.mixins !== mixins || known.ordinal !== ordinal) {
      atom.inclusions.set(node, { mixins, ordinal });
      atom.outline.notify();
    }
    return builder.emit({ kind: "include", holder: atom }, [holder, mixin], types.absent);
  });
}
