/** The contract between a compiled module and whatever runs it. The compiler and the hosts both read it from here. */

/**
 * Raised when a module comes to need something that older hosts lack. A host runs every module whose version is not
 * above its own, so a released host function never changes its meaning or signature: it gets a successor instead.
 */
export const HOST_INTERFACE_VERSION = 1;

/** The custom section that holds a `ModuleDescription` as JSON. */
export const DESCRIPTION_SECTION = "aria";

export interface ModuleDescription {
  readonly interface: number;
  readonly target: "wasi" | "js";
  /** False if no function can reach itself, so that a host may spare the cost of a deep stack. */
  readonly recursive?: boolean;
}

export const WASI_IMPORT_MODULE = "wasi_snapshot_preview1";

/** Where modules built for the `js` target find the functions that WASI lacks. */
export const HOST_IMPORT_MODULE = "aria_host_1";

export const MEMORY_EXPORT = "memory";
export const START_EXPORT = "_start";

/** A mutable i32 global: the bytes of native stack that the module may assume. A host may raise it before starting. */
export const STACK_SIZE_EXPORT = "stack_size";

/**
 * Mutable i32 globals of a module with exports: where the shadow stack ends (0 until the module has started), and the
 * native stack that is left. A host that unwinds the module with an exception of its own must put both back.
 */
export const STACK_TOP_EXPORT = "stack_top";
export const STACK_LEFT_EXPORT = "stack_left";

/** A mutable i32 global of a module with exports: the most pages of memory. A host may lower it before starting. */
export const MEMORY_LIMIT_EXPORT = "memory_limit";

/** The names that no function of a program can be exported under. */
export const RESERVED_EXPORTS: readonly string[] = [
  MEMORY_EXPORT,
  START_EXPORT,
  "_initialize",
  STACK_SIZE_EXPORT,
  STACK_TOP_EXPORT,
  STACK_LEFT_EXPORT,
  MEMORY_LIMIT_EXPORT,
];
