/** What a caller hands to the compiler, and what it gets back. The compiler itself does no I/O. */
import type { Diagnostic } from "./diagnostics/diagnostic.js";
import type { RuntimeImage } from "./runtime-image.js";

/** The files of a user's program. Paths are absolute and use `/`. */
export interface FileSystem {
  /** The content of a file, or undefined if there is no readable file at the path. */
  read(path: string): Uint8Array | string | undefined;
}

/** The parts of the toolchain that are data. */
export interface Toolchain {
  readonly runtime: RuntimeImage;
  /** The source of a file under `lib/`, such as `aria/structures/map.aria`, or undefined if there is none. */
  readLibrary(path: string): string | undefined;
}

export interface CompileOptions {
  /** The path of the main program. */
  readonly entry: string;
  readonly files: FileSystem;
  /** Folders searched for imports after the standard library and before the main program's own. */
  readonly importFolders?: readonly string[];
  /** `wasi` (the default) imports WASI preview 1 alone; `js` may also import the functions of our own host. */
  readonly target?: "wasi" | "js";
  /**
   * The main program's functions that a host can call. For `wasi` they get plain signatures. For `js` any value, even
   * the empty list, makes a module for the JavaScript loader.
   */
  readonly exports?: "all" | readonly string[];
  /** `closed` (the default) infers types over the whole program; `open` assumes nothing. */
  readonly mode?: "closed" | "open";
  /** `quick` leaves out the Binaryen passes that make a module smaller but hardly faster. The default is `thorough`. */
  readonly effort?: "quick" | "thorough";
  /** How the module names its sources. The default, `relative`, starts at the main program's folder. */
  readonly paths?: "relative" | "absolute";
  /** Leaves out source lines and function names. */
  readonly strip?: boolean;
  /** Collects garbage at every safepoint. */
  readonly stress?: boolean;
  /** Checks every inferred type while the program runs. */
  readonly verify?: boolean;
  /** The bytes of native stack that the module may assume, unless its host sets the exported global `stack_size`. */
  readonly stackSize?: number;
  /** The most bytes of memory that the module may use. */
  readonly maxMemory?: number;
}

export function hasLoader({ target, exports }: Pick<CompileOptions, "target" | "exports">): boolean {
  return target === "js" && exports !== undefined;
}

/** `output` is missing exactly when one of the diagnostics is an error. */
export interface Outcome<Output> {
  readonly output?: Output;
  readonly diagnostics: readonly Diagnostic[];
}
