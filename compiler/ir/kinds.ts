/** The kinds of value that the back end knows, and what each of them can hold. */
import * as layout from "../../runtime-as/layout.js";

export const KIND_CODES = {
  absent: layout.KIND_ABSENT,
  int: layout.KIND_INT,
  float: layout.KIND_FLOAT,
  false: layout.KIND_FALSE,
  true: layout.KIND_TRUE,
  string: layout.KIND_STRING,
  list: layout.KIND_LIST,
  object: layout.KIND_OBJECT,
  enum: layout.KIND_ENUM,
  function: layout.KIND_FUNCTION,
  bound: layout.KIND_BOUND,
  structType: layout.KIND_STRUCT_TYPE,
  enumType: layout.KIND_ENUM_TYPE,
  builtinType: layout.KIND_BUILTIN_TYPE,
  bareType: layout.KIND_BARE_TYPE,
  functionType: layout.KIND_FUNCTION_TYPE,
  mixin: layout.KIND_MIXIN,
  module: layout.KIND_MODULE,
  union: layout.KIND_UNION,
  intersection: layout.KIND_INTERSECTION,
  case: layout.KIND_CASE,
  fatal: layout.KIND_FATAL,
  wrappedInt: layout.KIND_WRAPPED_INT,
  wrappedFloat: layout.KIND_WRAPPED_FLOAT,
  wrappedBool: layout.KIND_WRAPPED_BOOL,
  wrappedString: layout.KIND_WRAPPED_STRING,
  internal: layout.KIND_INTERNAL,
  bytes: layout.KIND_BYTES,
} as const;

export type Kind = keyof typeof KIND_CODES;

export const KINDS = Object.keys(KIND_CODES) as readonly Kind[];
export const BOOL_KINDS: readonly Kind[] = ["false", "true"];
export const WRAPPED_KINDS: readonly Kind[] = ["wrappedInt", "wrappedFloat", "wrappedBool", "wrappedString"];
/** The kinds whose attributes are also those of the mixins they include. */
export const INCLUDING_KINDS: readonly Kind[] = ["structType", "enumType", "builtinType", "mixin"];
/** The kinds that can have attributes of their own. */
export const HOLDER_KINDS: readonly Kind[] = [
  "object",
  "list",
  "function",
  "module",
  ...INCLUDING_KINDS,
  ...WRAPPED_KINDS,
];

const ANYTHING = undefined;

/**
 * Slots are the parts of a value that programs cannot name, with the kinds that each can hold. They are listed in the
 * order in which the open mode lays them out, which `runtime-as/layout.ts` relies on.
 */
export const SLOTS: Readonly<Partial<Record<Kind, Readonly<Record<string, readonly Kind[] | undefined>>>>> = {
  list: { storage: ["bytes"], length: ["int"] },
  object: { type: ["structType"] },
  enum: { case: ["case"], payload: ANYTHING },
  // `check` is absent for a case without a payload, and `value`, the one value of the case, for a case with one.
  case: { type: ["enumType"], name: ["string"], index: ["int"], value: ["enum", "absent"], check: ANYTHING },
  function: { code: ["internal"] },
  functionType: { code: ["internal"] },
  bound: { function: ["function"], receiver: ANYTHING },
  structType: { name: ["string"] },
  enumType: { name: ["string"] },
  builtinType: { name: ["string"] },
  bareType: { name: ["string"] },
  mixin: { name: ["string"] },
  union: { left: ANYTHING, right: ANYTHING },
  intersection: { left: ANYTHING, right: ANYTHING },
  fatal: { message: ["string"] },
  wrappedInt: { plain: ANYTHING },
  wrappedFloat: { plain: ANYTHING },
  wrappedBool: { plain: ANYTHING },
  wrappedString: { plain: ANYTHING },
  // The description of a function's source text. `takes` is empty unless a host may call the function.
  internal: { title: ["string"], required: ["int"], optional: ["int"], variadic: BOOL_KINDS, takes: ["string"] },
};

/** Values of these kinds are told apart by one slot, which never changes: objects by their type, and so on. */
export const DISCRIMINATING_SLOT: Readonly<Partial<Record<Kind, string>>> = {
  object: "type",
  enum: "case",
  function: "code",
  bound: "function",
};

export function hasSlot(kind: Kind, slot: string): boolean {
  return slot in (SLOTS[kind] ?? {});
}

/** Stands for the runtime's HIDDEN_NAME_MARK. A lone surrogate cannot occur in source text. */
export const HIDDEN_MARK = "\ud800";

/** The name of an attribute that no program can read, write or list. */
export function hiddenName(name: string): string {
  return HIDDEN_MARK + name;
}
