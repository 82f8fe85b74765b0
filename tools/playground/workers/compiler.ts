/** The compiler's worker. Binaryen and wabt are fetched only by the calls that need them, so checking starts early. */
import packed from "virtual:toolchain";
import { check } from "../../../compiler/check/index.js";
import type { CompileOptions, Toolchain } from "../../../compiler/options.js";
import { type CompilerCalls, fileNameOf, type Source } from "./protocol.js";
import { serve } from "./serve.js";

/** Lets a runaway program end in `out of memory` before the browser ends the tab. */
const MAX_MEMORY = 2 ** 30;

const library = new Map(packed.library);
const toolchain: Toolchain = {
  runtime: { ...packed.runtime, binary: Uint8Array.from(atob(packed.binary), (byte) => byte.charCodeAt(0)) },
  readLibrary: (path) => library.get(path),
};

function optionsFor({ language, text }: Source): CompileOptions {
  const entry = `/${fileNameOf(language)}`;
  return { entry, files: { read: (path) => (path === entry ? text : undefined) }, maxMemory: MAX_MEMORY };
}

/** A worker's stack is far smaller than that of the command's compiler thread. */
function explainingFaults<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const message = /call stack|too much recursion/.test(String(error))
      ? "this program is too deeply nested for a browser to compile; the aria command has a larger stack"
      : `internal compiler error (${String(error)}); this is a bug in aria-wasm`;
    throw new Error(message, { cause: error });
  }
}

const loadCompiler = () => import("../../../compiler/index.js");

serve<CompilerCalls>({
  check: (source) => explainingFaults(() => check(optionsFor(source), toolchain)),

  prepare: async () => void (await loadCompiler()),

  async compile(source) {
    const { compile } = await loadCompiler();
    const start = performance.now();
    const outcome = explainingFaults(() => compile(optionsFor(source), toolchain));
    return { ...outcome, milliseconds: performance.now() - start };
  },

  disassemble: async (module) => (await import("../../api/wat.js")).toWat(module),
});
