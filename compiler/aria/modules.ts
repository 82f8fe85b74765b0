import type { Import, ModuleTree } from "./ast.js";

export interface LoadedModule {
  /** The dotted path it was imported by, or undefined for the main program. */
  readonly path: string | undefined;
  readonly tree: ModuleTree;
  /** Library modules may use names that start with `__`, and their frames stay out of traces. */
  readonly library: boolean;
  /** What each of its import statements refers to. */
  readonly imports: ReadonlyMap<Import, LoadedModule>;
}

/** Every source that a program consists of. The graph of imports has no cycle. */
export interface LoadedProgram {
  /** The files of `lib/kernel`, in the order in which they run. Together they form the scope of builtins. */
  readonly kernel: readonly ModuleTree[];
  /** The modules that the namespace `aria.core` starts out with. */
  readonly core: readonly LoadedModule[];
  readonly main: LoadedModule;
  /** The library's side of the JavaScript loader, if the program is built for that. */
  readonly bridge?: LoadedModule;
  /** Every module once: the core, the main program and all that it imports. */
  readonly modules: readonly LoadedModule[];
}
