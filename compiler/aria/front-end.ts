import type { FrontEnd } from "../front-end.js";
import { succeed, then } from "../outcome.js";
import { loadProgram } from "./load.js";
import { lowerProgram } from "./lower/program.js";
import { printTree } from "./syntax/print.js";

export const aria: FrontEnd = {
  name: "aria",
  lower: (options, toolchain) =>
    then(loadProgram(options, toolchain), (loaded) =>
      succeed(lowerProgram(loaded, { runtime: toolchain.runtime.functions, host: options.target === "js" })),
    ),
  printTree: (options, toolchain) => then(loadProgram(options, toolchain), ({ main }) => succeed(printTree(main.tree))),
};
