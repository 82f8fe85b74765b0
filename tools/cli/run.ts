/** `aria run`. */
import type { Job, Settings } from "../api/compiler-client.js";
import { compilerPath, importFoldersFrom } from "../api/paths.js";
import { PACKAGE_ROOT } from "../build/assets.js";
import { isWebAssembly } from "../host/description.js";
import { launch } from "../host/node/launch.js";
import { Cache, cacheFolder } from "./cache.js";
import { readUserFile } from "./files.js";
import { EXIT_FAILURE, printReport } from "./terminal.js";

export interface RunRequest {
  readonly settings: Pick<Settings, "mode" | "stress" | "verify" | "maxMemory">;
  readonly stackSize?: number;
  readonly cache: boolean;
}

export function isBuiltModule(file: string, content: Uint8Array): boolean {
  return file.endsWith(".wasm") || isWebAssembly(content);
}

export async function runFile(
  file: string,
  args: readonly string[],
  request: RunRequest,
  content = readUserFile(file),
): Promise<number> {
  const module = isBuiltModule(file, content) ? content : await obtainModule(file, content, request);
  if (module === undefined) return EXIT_FAILURE;
  const { status } = await launch({ module, name: file, args, stackSize: request.stackSize, tuneEngine: true });
  return status;
}

/** Prints the diagnostics, and gives undefined if one is an error. */
async function obtainModule(file: string, source: Uint8Array, request: RunRequest): Promise<Uint8Array | undefined> {
  const entry = compilerPath(file);
  const importFolders = importFoldersFrom(process.env);
  const settings: Settings = {
    ...request.settings,
    entry,
    importFolders,
    target: "js",
    effort: "quick",
    paths: "absolute",
  };
  const sources = new Map([[entry, source]]);
  const key = JSON.stringify([PACKAGE_ROOT, settings]);
  const folder = request.cache ? cacheFolder(process.env, process.platform) : undefined;
  const cache = folder === undefined ? undefined : new Cache(folder);

  const cached = cache?.find(key, sources);
  if (cached !== undefined) {
    printReport(cached.warnings);
    return cached.module;
  }
  const { compileOnce } = await import("./compile.js");
  const job: Job<"wasm"> = { product: "wasm", settings, sources };
  const { output, inputs, report } = await compileOnce(job);
  if (output !== undefined && inputs !== undefined) cache?.store(key, { module: output, warnings: report, inputs });
  return output;
}
