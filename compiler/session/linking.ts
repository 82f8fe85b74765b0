/** How the modules of a session find one another and their host. The compiler and the host both read it from here. */

/** Where a module imports the runtime's functions, globals and memory from. */
export const RUNTIME_MODULE = "runtime";
/** Where it imports the procedures of earlier modules from. Each module exports all of its own. */
export const EARLIER_MODULE = "earlier";
/** Where it imports the table and the rest of this file's names from. */
export const SESSION_MODULE = "session";

export const TABLE_IMPORT = "table";
/** Mutable i32 globals, which the host clears before each input. */
export const FAILING_IMPORT = "failing";
export const LAST_SITE_IMPORT = "last_site";

/** `(table index)`: compiles the function that belongs there, which is being called for the first time. */
export const COMPILE_IMPORT = "compile";
/** `(String) -> String`: stands in for the runtime's function of this name. */
export const INTERN_IMPORT = "intern";

/** `() -> count`: throws to stop the input, or else says how many polls of its sort may pass before the next call. */
export const POLLS = ["pollInProgram", "pollInLibrary"] as const;
export type Poll = (typeof POLLS)[number];

/** The mutable i32 global that holds that count. */
export function countdownOf(poll: Poll): string {
  return `${poll} countdown`;
}

/** `()`: runs the input, on the stacks that the globals `stack_top` and `stack_left` describe. */
export const RUN_EXPORT = "run";

/** Bytes that the host must copy into the memory before anything else runs. */
export type Changes = readonly { readonly address: number; readonly bytes: Uint8Array }[];

/** A further module of a session. */
export interface Increment {
  readonly module: Uint8Array;
  readonly changes: Changes;
  /** How many entries the table must have before the module is instantiated. */
  readonly tableSize: number;
}
