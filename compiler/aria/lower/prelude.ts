/** The types that the language predefines and that Aria source cannot declare. */
import type { StaticObject } from "../../ir/core.js";
import { BOOL_KINDS, type Kind, KINDS } from "../../ir/kinds.js";

const PRIMITIVE_TYPES: Readonly<Record<string, readonly Kind[]>> = {
  Int: ["int", "wrappedInt"],
  Float: ["float", "wrappedFloat"],
  Bool: [...BOOL_KINDS, "wrappedBool"],
  String: ["string", "wrappedString"],
  List: ["list"],
};

const BARE_TYPES: Readonly<Record<string, readonly Kind[]>> = {
  Any: KINDS,
  Module: ["module"],
  __Mixin: ["mixin"],
  __TypeCheck: ["union", "intersection"],
};

export interface Prelude {
  /** By the name that library code knows them by. */
  readonly types: ReadonlyMap<string, StaticObject>;
  readonly builtinTypes: ReadonlyMap<Kind, StaticObject>;
}

export function isPrivate(name: string): boolean {
  return name.startsWith("__");
}

/** The name that a private declaration of the library prints with. */
export function displayName(name: string): string {
  return isPrivate(name) ? name.slice(2) : name;
}

export function newPrelude(): Prelude {
  const types = new Map<string, StaticObject>();
  const builtinTypes = new Map<Kind, StaticObject>();
  const add = (name: string, kind: Kind, instances: readonly Kind[]): StaticObject => {
    const type = { kind, name, slots: { name: displayName(name) }, instances };
    types.set(name, type);
    return type;
  };
  for (const [name, instances] of Object.entries(PRIMITIVE_TYPES)) {
    const type = add(name, "builtinType", instances);
    for (const kind of instances) builtinTypes.set(kind, type);
  }
  for (const [name, instances] of Object.entries(BARE_TYPES)) add(name, "bareType", instances);
  add("Type", "builtinType", ["structType", "enumType", "builtinType", "bareType", "functionType"]);
  return { types, builtinTypes };
}
