/** What the rest of the compiler, and the tools, need from a language. */
import type { CoreProgram } from "./ir/core.js";
import type { CompileOptions, Outcome, Toolchain } from "./options.js";

export interface FrontEnd {
  /** The language's name, which is also the extension of its files, without the dot. */
  readonly name: string;
  /** Reads the main program and all that it imports, and lowers them together with the language's library. */
  lower(options: CompileOptions, toolchain: Toolchain): Outcome<CoreProgram>;
  /** The syntax tree of the main program, as text. */
  printTree(options: CompileOptions, toolchain: Toolchain): Outcome<string>;
}
