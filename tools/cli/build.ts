/** `aria build`. */
import { existsSync, statSync } from "node:fs";
import { basename, extname } from "node:path";
import { hasLoader } from "../../compiler/options.js";
import type { ModuleSignature } from "../../compiler/signatures.js";
import type { Job, Settings } from "../api/compiler-client.js";
import { compilerPath, importFoldersFrom } from "../api/paths.js";
import { loadLoaderTemplate } from "../build/assets.js";
import { generateDeclarations, generateLoader, isGenerated } from "../embed/generate.js";
import { Failure } from "../host/failure.js";
import { compileOnce } from "./compile.js";
import { isSameFile, readUserFile, writeUserFile } from "./files.js";
import { isBuiltModule } from "./run.js";
import { EXIT_FAILURE, EXIT_SUCCESS, printToStandardOutput } from "./terminal.js";

export interface BuildRequest {
  readonly settings: Omit<Settings, "entry" | "importFolders">;
  readonly product: Exclude<Job["product"], "embedded" | "check" | "proof"> | "wat";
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
    product: product === "wasm" && hasLoader(request.settings) ? "embedded" : product === "wat" ? "wasm" : product,
    settings: { ...request.settings, entry, importFolders: importFoldersFrom(process.env) },
    sources: new Map([[entry, source]]),
  });
  if (output === undefined || inputs === undefined) return EXIT_FAILURE;

  const isEmbedded = typeof output === "object" && "description" in output;
  const built = isEmbedded ? output.module : output;
  const content = product === "wat" && typeof built !== "string" ? await disassemble(built) : built;
  if (destination === "-") {
    printToStandardOutput(content);
    return EXIT_SUCCESS;
  }
  const files = [[destination, content] as const, ...(isEmbedded ? filesBeside(destination, output.description) : [])];
  for (const [path] of files) {
    if ([...inputs.sources.keys(), ...inputs.toolchain.keys()].some((input) => isSameFile(input, path))) {
      throw new Failure(`refusing to overwrite ${path}, which is a source of the program`);
    }
  }
  for (const [path, text] of files) writeUserFile(path, text);
  return EXIT_SUCCESS;
}

/** The loader and its declarations. Their names are not the user's choice, so they never replace the user's files. */
function filesBeside(module: string, description: ModuleSignature): (readonly [path: string, text: string])[] {
  if (existsSync(module) && !statSync(module).isFile()) return [];
  const stem = module.replace(/\.wasm$/, "");
  const template = loadLoaderTemplate();
  const files = [
    [`${stem}.js`, generateLoader(template, basename(module))],
    [`${stem}.d.ts`, generateDeclarations(template, description)],
  ] as const;
  for (const [path] of files) {
    if (existsSync(path) && !isGenerated(new TextDecoder().decode(readUserFile(path)))) {
      throw new Failure(`refusing to overwrite ${path}, which aria did not write; move it, or give -o another name`);
    }
  }
  return [...files];
}

async function disassemble(module: Uint8Array): Promise<string> {
  const { toWat } = await import("../api/wat.js");
  return toWat(module);
}
