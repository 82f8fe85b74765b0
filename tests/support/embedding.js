/** Helpers for tests of modules that JavaScript loads. */
import { compileForJavaScript, renderDiagnostics } from "../../dist/tools/api/index.js";

export { AriaError, load } from "../../dist/tools/loader/index.js";

/** Gives a WebAssembly.Module for the `module` option of `load`. The source is called main.aria. */
export async function buildEmbedded(source, options = {}) {
  const settings = { effort: "quick", sources: { "main.aria": source }, ...options };
  const { output, diagnostics } = await compileForJavaScript("main.aria", settings);
  if (output === undefined) throw new Error(renderDiagnostics(diagnostics, { colour: false }));
  return WebAssembly.compile(output.module);
}
