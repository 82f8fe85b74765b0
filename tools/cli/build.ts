/** `aria build`. */
import { basename, extname } from "node:path";
import type { Job, Settings } from "../api/compiler-client.js";
import { compilerPath, importFoldersFrom } from "../api/paths.js";
import { Failure } from "../host/failure.js";
import { compileOnce } from "./compile.js";
import { isSameFile, readUserFile, writeUserFile } from "./files.js";
import { isBuiltModule } from "./run.js";
import { EXIT_FAILURE, EXIT_SUCCESS, printToStandardOutput } from "./terminal.js";

export interface BuildRequest {
  readonly settings: Omit<Settings, "entry" | "importFolders">;
  readonly product: Job["product"] | "wat";
  /** `-` is standard output, where text goes by default. */
  readonly output?: string;
}

export async function buildFile(file: string, request: BuildRequest): Promise<number> {
  const { product } = request;
  const source = readUserFile(file);
  if (isBuiltModule(file, source)) throw new Failure(`${file} is already a WebAssembly module; give its source`);
  const destination = request.output ?? (product === "wasm" ? `${basename(file, extname(file))}.wasm` : "-");

  const entry = compilerPath(file);
  const { output, inputs } = await compileOnce({
    product: product === "wat" ? "wasm" : product,
    settings: { ...request.settings, entry, importFolders: importFoldersFrom(process.env) },
    sources: new Map([[entry, source]]),
  });
  if (output === undefined || inputs === undefined) return EXIT_FAILURE;

  const content = product === "wat" && typeof output !== "string" ? await disassemble(output) : output;
  if (destination === "-") {
    printToStandardOutput(content);
  } else if ([...inputs.sources.keys(), ...inputs.toolchain.keys()].some((input) => isSameFile(input, destination))) {
    throw new Failure(`refusing to overwrite ${destination}, which is a source of the program`);
  } else {
    writeUserFile(destination, content);
  }
  return EXIT_SUCCESS;
}

async function disassemble(module: Uint8Array): Promise<string> {
  const { toWat } = await import("../api/wat.js");
  return toWat(module);
}
