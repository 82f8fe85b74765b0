/**
 * The `.ari` language:
 *
 *     parse     files        -> syntax trees    sources.ts, syntax/
 *     resolve   syntax trees -> bindings        resolve/
 *     lower     both         -> core IR         lower/
 */
import type { FrontEnd, Lowered } from "../front-end.js";
import { type CompileOptions, hasLoader, type Outcome } from "../options.js";
import { succeed, then } from "../outcome.js";
import { NO_SIGNATURE } from "../signatures.js";
import { checkResults, chooseExports } from "./exports.js";
import { ProgramContext } from "./lower/context.js";
import { lowerProgram } from "./lower/program.js";
import { Support } from "./lower/support.js";
import type { Resolution } from "./resolve/model.js";
import { resolve } from "./resolve/resolve.js";
import { AriSession } from "./session.js";
import { describeExports } from "./signatures.js";
import { type Source, Sources } from "./sources.js";
import { printTree } from "./syntax/print.js";

/** Fails if any file that `read` touches has an error. */
function fromMain<T>(sources: Sources, read: (main: Source) => T): Outcome<T> {
  const main = sources.main();
  const output = main && read(main);
  const { diagnostics } = sources;
  return diagnostics.length > 0 ? { diagnostics } : { output, diagnostics };
}

function lower(resolution: Resolution, support: Support, wanted: CompileOptions["exports"]): Outcome<Lowered> {
  if (wanted === undefined) return succeed(lowerProgram(new ProgramContext(resolution, support)));
  return then(chooseExports(resolution, wanted, !support.loader), (exported) => {
    for (const { binding } of exported) binding.captured = true;
    const program = new ProgramContext(resolution, support);
    return succeed<Lowered>({
      ...lowerProgram(program, exported),
      inspectExports: (typed) =>
        support.loader
          ? succeed(describeExports(exported, program.functions, typed))
          : then(checkResults(exported, typed), () => succeed(NO_SIGNATURE)),
    });
  });
}

export const ari: FrontEnd = {
  name: "ari",
  lower(options, toolchain) {
    const sources = new Sources(options, toolchain);
    const target = { runtime: toolchain.runtime.functions, host: options.target === "js" };
    return then(
      fromMain(sources, (main) => resolve(sources, main)),
      (resolution) => lower(resolution, new Support(sources, target, hasLoader(options)), options.exports),
    );
  },
  printTree(options, toolchain) {
    const sources = new Sources(options, toolchain);
    return fromMain(sources, (main) => printTree(sources.parse(main)));
  },
  startSession: (options, toolchain) => new AriSession(options, toolchain),
};
