/** `aria check`. */
import { describeAsJson } from "../../compiler/diagnostics/json.js";
import type { Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../compiler/diagnostics/render.js";
import { CompilerClient } from "../api/compiler-client.js";
import { compilerPath, importFoldersFrom } from "../api/paths.js";
import { isFailure } from "../host/failure.js";
import { BUNDLED } from "../host/node/threads.js";
import { readUserFile } from "./files.js";
import { isBuiltModule } from "./run.js";
import { EXIT_FAILURE, EXIT_SUCCESS, printReport, printToStandardOutput } from "./terminal.js";

export interface CheckRequest {
  readonly prove?: boolean;
  readonly json?: boolean;
}

/** Each file is a program or a library of its own. What several of them import is reported once. */
export async function checkFiles(files: readonly string[], { prove, json }: CheckRequest): Promise<number> {
  const compiler = new CompilerClient({ bundled: BUNDLED });
  const found = new Map<string, Diagnostic>();
  for (const file of files) {
    for (const diagnostic of await checkFile(compiler, file, prove === true))
      found.set(JSON.stringify(describeAsJson(diagnostic)), diagnostic);
  }
  await compiler.close();
  const diagnostics = [...found.values()];
  if (json === true) {
    printToStandardOutput(`${JSON.stringify(diagnostics.map(describeAsJson), undefined, 2)}\n`);
  } else {
    const [plain, coloured] = [false, true].map((colour) => renderDiagnostics(diagnostics, { colour }));
    printReport({ plain, coloured });
  }
  return diagnostics.some(({ severity }) => severity === "error") ? EXIT_FAILURE : EXIT_SUCCESS;
}

async function checkFile(compiler: CompilerClient, file: string, prove: boolean): Promise<readonly Diagnostic[]> {
  let source: Uint8Array;
  try {
    source = readUserFile(file);
  } catch (error) {
    if (isFailure(error)) return [{ severity: "error", message: error.message }];
    throw error;
  }
  if (isBuiltModule(file, source))
    return [{ severity: "error", message: `${file} is a WebAssembly module`, hint: "give its source" }];
  const entry = compilerPath(file);
  const { diagnostics } = await compiler.perform({
    product: prove ? "proof" : "check",
    settings: { entry, paths: "absolute", importFolders: importFoldersFrom(process.env) },
    sources: new Map([[entry, source]]),
  });
  return diagnostics;
}
