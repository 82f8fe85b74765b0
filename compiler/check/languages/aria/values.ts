/** How messages speak of Aria's values, and what names those values have. */
import { caseKey } from "../../../aria/lower/expressions.js";
import type { Atom, Type } from "../../../ir/atoms.js";
import { HIDDEN_MARK, type Kind } from "../../../ir/kinds.js";

const NOUNS: Readonly<Partial<Record<Kind, string>>> = {
  int: "an Int",
  wrappedInt: "an Int",
  float: "a Float",
  wrappedFloat: "a Float",
  false: "a Bool",
  true: "a Bool",
  wrappedBool: "a Bool",
  string: "a String",
  wrappedString: "a String",
  list: "a List",
  function: "a function",
  bound: "a function",
  union: "a type check",
  intersection: "a type check",
};

function slotAtom(atom: Atom | undefined, name: string): Atom | undefined {
  return atom?.root.slots.get(name)?.root.type.at(0);
}

/** The type of an object or an enum value. */
export function declaredType(atom: Atom): Atom | undefined {
  if (atom.kind === "object") return slotAtom(atom, "type");
  return atom.kind === "enum" ? slotAtom(slotAtom(atom, "case"), "type") : undefined;
}

export function typeName(type: Atom): string {
  const name = slotAtom(type, "name")?.constant;
  return typeof name === "string" ? name : type.family.name;
}

function noun(atom: Atom): string {
  const type = declaredType(atom);
  if (type !== undefined) return `${/^[AEIO]/.test(typeName(type)) ? "an" : "a"} ${typeName(type)}`;
  if (atom.kind === "module") return `the module '${atom.family.name}'`;
  return NOUNS[atom.kind] ?? `the ${atom.kind === "mixin" ? "mixin" : "type"} ${typeName(atom)}`;
}

/** Such as `an Int or a String`. */
export function describeType(type: Type): string {
  const nouns = [...new Set(type.filter(({ kind }) => kind !== "absent").map(noun))];
  return nouns.length === 0 || nouns.length > 3 ? "this value" : nouns.join(" or ");
}

function writtenNames({ root }: Atom): string[] {
  const fields = [...root.attributes.values()];
  return fields.filter((field) => field.root.type.some(({ kind }) => kind !== "absent")).map(({ name }) => name);
}

/** The attributes that these holders and their mixins have. */
export function attributeNames(holders: readonly Atom[]): string[] {
  const all = new Set(holders);
  for (const { root } of all) {
    for (const { mixins } of root.inclusions?.values() ?? []) for (const mixin of mixins) all.add(mixin);
  }
  return [...all].flatMap(writtenNames).filter((name) => !name.startsWith(HIDDEN_MARK));
}

export function caseNames(enumType: Atom): string[] {
  const prefix = caseKey("");
  return writtenNames(enumType).flatMap((name) => (name.startsWith(prefix) ? [name.slice(prefix.length)] : []));
}
