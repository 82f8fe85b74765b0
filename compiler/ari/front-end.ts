/**
 * The `.ari` language:
 *
 *     parse     files        -> syntax trees    sources.ts, syntax/
 *     resolve   syntax trees -> bindings        resolve/
 *     lower     both         -> core IR         lower/
 */
import type { FrontEnd } from "../front-end.js";
import type { Outcome } from "../options.js";
import { succeed, then } from "../outcome.js";
import { lowerProgram } from "./lower/program.js";
import { Support } from "./lower/support.js";
import { resolve } from "./resolve/resolve.js";
import { type Source, Sources } from "./sources.js";
import { printTree } from "./syntax/print.js";

/** Fails if any file that `read` touches has an error. */
function fromMain<T>(sources: Sources, read: (main: Source) => T): Outcome<T> {
  const main = sources.main();
  const output = main && read(main);
  const { diagnostics } = sources;
  return diagnostics.length > 0 ? { diagnostics } : { output, diagnostics };
}

export const ari: FrontEnd = {
  name: "ari",
  lower(options, toolchain) {
    const sources = new Sources(options, toolchain);
    return then(
      fromMain(sources, (main) => resolve(sources, main)),
      (resolution) => {
        const support = new Support(sources, { runtime: toolchain.runtime.functions, host: options.target === "js" });
        return succeed(lowerProgram(resolution, support));
      },
    );
  },
  printTree(options, toolchain) {
    const sources = new Sources(options, toolchain);
    return fromMain(sources, (main) => printTree(sources.parse(main)));
  },
};
