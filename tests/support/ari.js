/** Helpers for tests of `.ari`. */
import { compileFile, renderDiagnostics, run } from "../../dist/tools/api/index.js";

/** Compiles as `aria run` does unless `options` say otherwise, and throws the report of any error. */
export async function buildAri(source, { sources, ...options } = {}) {
  const settings = { target: "js", effort: "quick", ...options, sources: { ...sources, "main.ari": source } };
  const { output, diagnostics } = await compileFile("main.ari", settings);
  if (output === undefined) throw new Error(renderDiagnostics(diagnostics, { colour: false }));
  return output;
}

export async function runAri(source, { input, ...options } = {}) {
  return run(await buildAri(source, options), { input });
}
