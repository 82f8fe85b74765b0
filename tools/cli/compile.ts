import { renderDiagnostics } from "../../compiler/diagnostics/render.js";
import { CompilerClient } from "../api/compiler-client.js";
import type { Job, JobResult, Product } from "../api/compiler-client.js";
import { BUNDLED } from "../host/node/threads.js";
import { printReport } from "./terminal.js";
import type { Report } from "./terminal.js";

/** Prints the diagnostics, and lets go of the compiler's memory. */
export async function compileOnce<Wanted extends Product>(
  job: Job<Wanted>,
): Promise<JobResult<Wanted> & { readonly report: Report }> {
  const compiler = new CompilerClient({ tuneEngine: true, bundled: BUNDLED });
  const result = await compiler.perform(job);
  await compiler.close();
  const report: Report = {
    plain: renderDiagnostics(result.diagnostics, { colour: false }),
    coloured: renderDiagnostics(result.diagnostics, { colour: true }),
  };
  printReport(report);
  return { ...result, report };
}
