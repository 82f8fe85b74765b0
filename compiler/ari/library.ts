/** The parts of `lib/ari` that the compiler knows by name. */
import type { Expression } from "./ast.js";

/** Each is `support/NAME.aria`. Together they take the place that the kernel has in an Aria program. */
export const SUPPORT_FILES: readonly string[] = [
  "kernel",
  "values",
  "operators",
  "collections",
  "dictionary",
  "text",
  "conversions",
  "strings",
  "patterns",
  "system",
];

/** Joins them in a module for the JavaScript loader. */
export const BRIDGE_FILE = "bridge";

/** Each is `modules/NAME.ari`, with the name in lower case. */
export const LIBRARY_MODULES: readonly string[] = ["Enum", "Dict", "String", "Math", "Type"];

export type RuntimeFunction =
  // Takes exactly one argument. With `optional` it takes any number, and looks only at the first.
  | { readonly kind: "support"; readonly name: string; readonly optional?: true }
  | { readonly kind: "member"; readonly module: string; readonly name: string };

/** What `as` can convert to, and the function of the support code that does it. */
export const CONVERSIONS: ReadonlyMap<string, string> = new Map([
  ["String", "toString"],
  ["Int", "toInt"],
  ["Float", "toFloat"],
  ["Array", "toArray"],
]);

export const RUNTIME_FUNCTIONS: ReadonlyMap<string, RuntimeFunction> = new Map<string, RuntimeFunction>([
  ["println", { kind: "support", name: "println" }],
  ["print", { kind: "support", name: "print" }],
  ["prompt", { kind: "support", name: "prompt", optional: true }],
  ["panic", { kind: "support", name: "panic", optional: true }],
  ["typeof", { kind: "support", name: "typeName" }],
  ...[...CONVERSIONS].map(([type, name]) => [type, { kind: "support", name }] as const),
  ["runtime_rand", { kind: "member", module: "Math", name: "random" }],
  ["runtime_tolower", { kind: "member", module: "String", name: "lower" }],
  ["runtime_toupper", { kind: "member", module: "String", name: "upper" }],
  ["runtime_regex_match", { kind: "member", module: "String", name: "match?" }],
]);

/** What a call reaches whatever variables there are. In the library, `__name(...)` calls the support code. */
export function runtimeFunction(callee: Expression): RuntimeFunction | { kind: "private"; name: string } | undefined {
  if (callee.kind !== "name") return undefined;
  const { text } = callee.name;
  return text.startsWith("__") ? { kind: "private", name: text.slice(2) } : RUNTIME_FUNCTIONS.get(text);
}
