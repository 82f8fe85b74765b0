import type { FrontEnd, Lowered } from "../front-end.js";
import type { CompileOptions, Outcome, Toolchain } from "../options.js";
import { succeed, then } from "../outcome.js";
import { NO_SIGNATURE } from "../signatures.js";
import { checkResults, chooseExports } from "./exports.js";
import { loadProgram } from "./load.js";
import { lowerProgram } from "./lower/program.js";
import type { LoadedProgram } from "./modules.js";
import { AriaSession } from "./session.js";
import { describeExports } from "./signatures.js";
import { printTree } from "./syntax/print.js";

function lower(loaded: LoadedProgram, options: CompileOptions, toolchain: Toolchain): Outcome<Lowered> {
  const common = { runtime: toolchain.runtime.functions, host: options.target === "js" };
  if (options.exports === undefined) return succeed(lowerProgram(loaded, common).core);
  const plain = loaded.bridge === undefined;
  return then(chooseExports(loaded.main.tree, options.exports, plain), (exports) => {
    const lowered = lowerProgram(loaded, { ...common, exports });
    return succeed<Lowered>({
      ...lowered.core,
      inspectExports: (typed) =>
        plain
          ? then(checkResults(exports, typed), () => succeed(NO_SIGNATURE))
          : succeed(describeExports(lowered, typed)),
    });
  });
}

export const aria: FrontEnd = {
  name: "aria",
  lower: (options, toolchain) => then(loadProgram(options, toolchain), (loaded) => lower(loaded, options, toolchain)),
  printTree: (options, toolchain) => then(loadProgram(options, toolchain), ({ main }) => succeed(printTree(main.tree))),
  startSession: (options, toolchain) => new AriaSession(options, toolchain),
};
