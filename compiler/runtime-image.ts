/** The compiled runtime, and what the build learnt about it. The signatures come from its AssemblyScript source. */

/**
 * How a runtime function takes or gives a value. `int`, `float`, `bool`, `string` and `bytes` are unboxed Aria
 * values, `value` is a boxed one, `ref` is the address of any heap object, and `i32` means nothing to Aria.
 */
export type RuntimeType = "int" | "float" | "bool" | "string" | "bytes" | "value" | "ref" | "i32";

export interface RuntimeFunction {
  readonly parameters: readonly RuntimeType[];
  readonly result: RuntimeType | "void" | "never";
  /** Whether a call can take memory from the heap. No runtime function collects, except `collect` itself. */
  readonly allocates: boolean;
  /** Whether the result depends on the arguments alone, so that an unused or repeated call can be dropped. */
  readonly pure: boolean;
  /** The functions and imports that a call can reach, itself included, as indices into `functionNames`. */
  readonly reaches: readonly number[];
  /** The data segments that a call can read or write, as indices into the module's segments. */
  readonly segments: readonly number[];
}

export interface RuntimeImage {
  readonly binary: Uint8Array;
  /** The exported functions, by name. */
  readonly functions: Readonly<Record<string, RuntimeFunction>>;
  /** The names of the exported globals. */
  readonly globals: readonly string[];
  /** The internal name of every function and import. */
  readonly functionNames: readonly string[];
}
