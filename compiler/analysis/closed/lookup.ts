/**
 * Attribute lookup for known atoms.
 *
 * For `shape.area` on an object of `Circle`, the places to look are the object, `Circle` and its mixins. Usually all
 * but one are known to lack the name and that one is known to have it, so the lookup is a load or a constant.
 */
import { type Atom, type Family, restrict, type Type } from "../../ir/atoms.js";
import type { Node } from "../../ir/core.js";
import type { Value } from "../../ir/graph.js";
import { HOLDER_KINDS, INCLUDING_KINDS, WRAPPED_KINDS } from "../../ir/kinds.js";
import { Junction } from "../builder.js";
import type { Frame } from "../frame.js";
import { readSlot } from "../heap.js";
import { ensure } from "../instance.js";
import { callRuntime, internedName, literalName } from "../intrinsics.js";
import { anyAttributeType, readOwn, reflect, timing, visibleType, withMixins } from "./attributes.js";

type Binding = "none" | "instance" | "type";

/** One place where the attribute may be. */
interface Source {
  /** Includes `absent` if the search may have to go on. */
  readonly type: Type;
  readonly binding: Binding;
  fetch(receiver: Value): Value;
}

/** The type whose attributes the atom's values have. */
export function typeAtom({ types, analysis }: Frame, atom: Atom): Atom | undefined {
  const slot = (holder: Atom, name: string): Atom => types.slot(holder, name).type[0];
  if (atom.kind === "object") return slot(atom, "type");
  if (atom.kind === "enum") return slot(slot(atom, "case"), "type");
  const builtin = analysis.program.builtinTypes.get(atom.kind);
  return builtin === undefined ? undefined : types.constant(builtin)[0];
}

function holderValue(frame: Frame, holder: Atom, receiver: Value): Value {
  if (holder.constant !== undefined) return frame.types.value(holder.constant);
  const [{ kind }] = receiver.type;
  if (kind === "object") return readSlot(frame, receiver, "type");
  return kind === "enum" ? readSlot(frame, readSlot(frame, receiver, "case"), "type") : receiver;
}

function mayLack(type: Type): boolean {
  return type.at(0)?.kind === "absent";
}

/** The holders that type lookup visits, in order, or undefined if an inclusion that may not have happened matters. */
function searchOrder(frame: Frame, start: Atom, name: string): Atom[] | undefined {
  const { types } = frame;
  const provides = (holder: Atom): boolean =>
    restrict(visibleType(frame, types.attribute(holder, name)), types.absent, false).length > 0;
  const order = new Set<Atom>();
  const pending = [start.root];
  for (let holder = pending.pop(); holder !== undefined; holder = pending.pop()) {
    if (order.has(holder)) continue;
    order.add(holder);
    if (!mayLack(visibleType(frame, types.attribute(holder, name)))) break;
    frame.watch(holder.outline);
    for (const { mixins, ordinal } of holder.inclusions?.values() ?? []) {
      const when = timing(frame, ordinal);
      if (when === "done") pending.push(mixins[0]);
      if (when === "unsure" && mixins.some((mixin) => withMixins(frame, mixin).some(provides))) return undefined;
    }
  }
  return [...order];
}

function inheritedSources(frame: Frame, start: Atom, name: Value, binding: Binding): Source[] {
  const { types } = frame;
  const literal = literalName(name);
  const typeIn = (holder: Atom): Type =>
    literal === undefined ? anyAttributeType(frame, holder) : visibleType(frame, types.attribute(holder, literal));
  const order = literal === undefined ? undefined : searchOrder(frame, start, literal);
  if (order !== undefined) {
    return order.map((holder) => ({
      type: typeIn(holder),
      binding,
      fetch: (receiver) => readOwn(frame, holderValue(frame, holder, receiver), name),
    }));
  }
  reflect(frame, start);
  const type = withMixins(frame, start).reduce((joined, holder) => types.join(joined, typeIn(holder)), types.absent);
  const fetch = (receiver: Value): Value =>
    callRuntime(frame, "getInherited", [holderValue(frame, start, receiver), internedName(frame, name)], type);
  return [{ type, binding, fetch }];
}

function sourcesOf(frame: Frame, atom: Atom, name: Value): Source[] {
  const sources: Source[] = [];
  if (INCLUDING_KINDS.includes(atom.kind)) {
    sources.push(...inheritedSources(frame, atom, name, atom.kind === "mixin" ? "none" : "type"));
  } else {
    if (HOLDER_KINDS.includes(atom.kind)) {
      const literal = literalName(name);
      const type =
        literal === undefined
          ? anyAttributeType(frame, atom)
          : visibleType(frame, frame.types.attribute(atom, literal));
      const binding = WRAPPED_KINDS.includes(atom.kind) ? "instance" : "none";
      sources.push({ type, binding, fetch: (receiver) => readOwn(frame, receiver, name) });
    }
    const type = sources.every((own) => mayLack(own.type)) ? typeAtom(frame, atom) : undefined;
    if (type !== undefined) sources.push(...inheritedSources(frame, type, name, "instance"));
  }
  return sources.filter(({ type }) => !mayLack(type) || type.length > 1);
}

/** Splits what was found into functions to bind, functions that may not be bound this way, and the rest. */
function classify(type: Type, binding: Binding): [Type, Type, Type] {
  const functions = type.filter((atom) => atom.kind === "function" && binding !== "none");
  const fitting = functions.filter((atom) => atom.family.code?.onType === (binding === "type"));
  return [fitting, restrict(functions, fitting, false), restrict(type, functions, false)];
}

export interface Outcomes {
  bound(callee: Value, receiver: Value): Value;
  plain(value: Value): Value;
  invalid(): Value;
  missing(receiver: Value): Value;
}

function search(frame: Frame, receiver: Value, sources: readonly Source[], outcomes: Outcomes): Value {
  const { builder, types } = frame;
  const done = new Junction(builder);
  for (const source of sources) {
    if (builder.path === undefined) break;
    const fetched = source.fetch(receiver);
    const [lacking, having] = builder.split(builder.test(fetched, types.absent));
    builder.path = having;
    const found = builder.known(fetched);
    const outcome = builder.dispatch(found, classify(found.type, source.binding), (member, group) => {
      if (group === 0) return outcomes.bound(member, receiver);
      return group === 1 ? outcomes.invalid() : outcomes.plain(member);
    });
    done.add(outcome);
    builder.path = lacking;
  }
  if (builder.path !== undefined) done.add(outcomes.missing(receiver));
  return done.finish();
}

export function lookUp(frame: Frame, value: Value, name: Value, outcomes: Outcomes): Value {
  // Atoms that look in the same places share an arm: the cases of an enum, the two Bools, and all that find nothing.
  const arms = new Map<Atom | Family | undefined, { atoms: Atom[]; sources: Source[] }>();
  for (const atom of value.type) {
    const sources = sourcesOf(frame, atom, name);
    const key = HOLDER_KINDS.includes(atom.kind) ? atom : typeAtom(frame, atom)?.family;
    ensure(arms, sources.length === 0 ? undefined : key, () => ({ atoms: [], sources })).atoms.push(atom);
  }
  const ordered = [...arms.values()].sort((a, b) => Number(a.sources.length === 0) - Number(b.sources.length === 0));
  if (ordered.length === 1) return search(frame, value, ordered[0].sources, outcomes);
  const groups = ordered.map(({ atoms }) => atoms);
  return frame.builder.dispatch(value, groups, (receiver, at) =>
    search(frame, receiver, ordered[at].sources, outcomes),
  );
}

export function hasAttribute(frame: Frame, value: Value, name: Value): Value {
  const { builder, types } = frame;
  const having: Atom[] = [];
  let decided = true;
  for (const atom of value.type) {
    const sources = sourcesOf(frame, atom, name);
    const invalid = sources.map(({ type, binding }) => classify(type, binding)[1]);
    const always = invalid.every((type) => type.length === 0) && sources.some(({ type }) => !mayLack(type));
    const never = sources.every(({ type }, at) =>
      restrict(type, invalid[at], false).every(({ kind }) => kind === "absent"),
    );
    if (always) having.push(atom);
    decided &&= always || never;
  }
  if (decided) return builder.test(value, having);
  const [yes, no] = [(): Value => types.value(true), (): Value => types.value(false)];
  return lookUp(frame, value, name, { bound: yes, plain: yes, invalid: no, missing: no });
}

/** The outcomes of a lookup that must succeed. */
export function failures(frame: Frame, node: Node, name: Value): Pick<Outcomes, "invalid" | "missing"> {
  const { hooks, builder } = frame;
  return {
    invalid: () => frame.run(node, hooks.invalidBinding, []),
    missing: (receiver) => {
      const searchable = receiver.type.filter(
        (atom) => HOLDER_KINDS.includes(atom.kind) || typeAtom(frame, atom) !== undefined,
      );
      return frame.run(node, hooks.missingAttribute, [builder.test(receiver, searchable), name]);
    },
  };
}
