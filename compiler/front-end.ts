/** What the rest of the compiler, and the tools, need from a language. */
import type { TypedProgram } from "./analysis/analysis.js";
import type { CoreProgram } from "./ir/core.js";
import type { CompileOptions, Outcome, Toolchain } from "./options.js";
import type { SessionFrontEnd } from "./session/front-end.js";
import type { ModuleSignature } from "./signatures.js";

export interface Lowered extends CoreProgram {
  /**
   * Present if the options asked for exports. Reads their types before the optimiser has dropped any, and refuses the
   * exports that cannot have the signature that the target needs.
   */
  inspectExports?(program: TypedProgram): Outcome<ModuleSignature>;
}

export interface FrontEnd {
  /** The language's name, which is also the extension of its files, without the dot. */
  readonly name: string;
  /** Reads the main program and all that it imports, and lowers them together with the language's library. */
  lower(options: CompileOptions, toolchain: Toolchain): Outcome<Lowered>;
  /** The syntax tree of the main program, as text. */
  printTree(options: CompileOptions, toolchain: Toolchain): Outcome<string>;
  /** Begins a program that grows by one input at a time. Imports are found as if from `options.entry`. */
  startSession(options: CompileOptions, toolchain: Toolchain): SessionFrontEnd;
}
