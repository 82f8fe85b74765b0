/**
 * Calls that take a type apart, for library code that serves a host.
 *
 * A host can ask any object that it holds for any attribute. Looking that name up at run time would make the object
 * reflective and blur its fields. Comparing it with each name that the analysis knows keeps every name a constant.
 */
import type { Atom, Family } from "../ir/atoms.js";
import type { Node } from "../ir/core.js";
import type { Value } from "../ir/graph.js";
import { HIDDEN_MARK, HOLDER_KINDS } from "../ir/kinds.js";
import { Junction } from "./builder.js";
import { visibleType, withMixins } from "./closed/attributes.js";
import { typeAtom } from "./closed/lookup.js";
import type { Frame } from "./frame.js";
import { ensure } from "./instance.js";

export function callSeparately(frame: Frame, node: Node, callee: Value, [first, ...rest]: Value[]): Value {
  const call = (value: Value): Value => frame.model.call(frame, node, callee, [value, ...rest]);
  return frame.types.open ? call(first) : frame.builder.dispatchEach(first, first.type, call);
}

/** Just null, if some are only known at run time. */
function attributeNames(frame: Frame, atom: Atom): (string | null)[] {
  const starts = [HOLDER_KINDS.includes(atom.kind) ? atom : undefined, typeAtom(frame, atom)];
  const holders = starts.flatMap((start) => (start === undefined ? [] : withMixins(frame, start)));
  const names = holders
    .flatMap(({ attributes }) => [...attributes.values()])
    .filter(
      (field) => !field.name.startsWith(HIDDEN_MARK) && visibleType(frame, field).some(({ kind }) => kind !== "absent"),
    )
    .map(({ name }) => name);
  // Names that are written at run time make every field that anyone has asked for look present.
  return holders.some(({ unnamed }) => unnamed.length > 0) ? [null] : [...new Set(names)];
}

export function callForNames(frame: Frame, node: Node, callee: Value, [first, ...rest]: Value[]): Value {
  const { builder, model, types } = frame;
  const visit = (value: Value, name: string | null): Value =>
    model.call(frame, node, callee, [value, types.value(name), ...rest]);
  if (types.open) return visit(first, null);

  // The cases of an enum have the same attributes.
  const groups = new Map<Atom | Family, Atom[]>();
  for (const atom of first.type) {
    ensure(groups, (atom.kind === "enum" ? typeAtom(frame, atom)?.family : undefined) ?? atom, () => []).push(atom);
  }
  return builder.dispatch(first, [...groups.values()], (value) => {
    const done = new Junction(builder);
    for (const name of attributeNames(frame, value.type[0])) {
      if (builder.path === undefined) break;
      const [found, other] = builder.split(visit(value, name));
      done.addPath(found, types.value(true));
      builder.path = other;
    }
    done.add(types.value(false));
    return done.finish();
  });
}
