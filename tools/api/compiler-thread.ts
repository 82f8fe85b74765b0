/** The entry of the thread that compiles. It answers each `Job` with a `JobResult`, and ends if the compiler throws. */
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import type * as Checker from "../../compiler/check/index.js";
import type * as Compiler from "../../compiler/index.js";
import type { CompileOptions, Toolchain } from "../../compiler/options.js";
import * as assets from "../build/assets.js";
import type { Job, JobResult, Product, ThreadOptions } from "./compiler-client.js";
import { readIfPresent, stampOf } from "./inputs.js";
import type { Inputs } from "./inputs.js";

/** By default V8 optimises so much of Binaryen that this takes a third of a short run, which ends before it pays. */
const ENGINE_FLAGS = "--wasm-tiering-budget=1000000000";

const { tuneEngine, bundled } = workerData as ThreadOptions;
if (tuneEngine) process.getBuiltinModule("node:v8").setFlagsFromString(ENGINE_FLAGS);

// Each file is stamped before it is loaded: one that is replaced in between then looks changed, which is safe.
const compilerStamps = compilerFiles().map((path) => [path, stampOf(path)] as const);
const compilerScript = bundled ? "../bundle/compiler.js" : "../../compiler/index.js";
const checkerScript = bundled ? "../bundle/check.js" : "../../compiler/check/index.js";
const installed = assets.loadToolchain();

function compilerFiles(): string[] {
  const folders = bundled ? ["tools/bundle", "tools/api"] : ["compiler", "runtime-as", "tools/api"];
  const scripts = folders.flatMap((name) => {
    const folder = join(assets.PACKAGE_ROOT, "dist", name);
    return readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".js"))
      .map((file) => join(folder, file));
  });
  const binaryen = createRequire(import.meta.url).resolve("binaryen");
  return [...scripts, binaryen, assets.RUNTIME_BINARY_PATH, assets.RUNTIME_DESCRIPTION_PATH];
}

async function perform({ product, settings, sources }: Job): Promise<JobResult<Product>> {
  const inputs: Inputs = { sources: new Map(sources), toolchain: new Map(compilerStamps) };
  function read(path: string): Uint8Array | undefined {
    if (!inputs.sources.has(path)) inputs.sources.set(path, readIfPresent(path));
    return inputs.sources.get(path);
  }
  function readLibrary(path: string): string | undefined {
    const file = join(assets.LIBRARY_FOLDER, path);
    if (!inputs.toolchain.has(file)) inputs.toolchain.set(file, stampOf(file));
    return installed.readLibrary(path);
  }
  const options: CompileOptions = { ...settings, files: { read } };
  const toolchain: Toolchain = { ...installed, readLibrary };
  // The checker is loaded apart, because it has no use for Binaryen.
  if (product === "check" || product === "proof") {
    const { check } = (await import(checkerScript)) as typeof Checker;
    return { diagnostics: check(options, toolchain, { prove: product === "proof" }), inputs };
  }
  const { compile, compileEmbedded, describe, explain } = (await import(compilerScript)) as typeof Compiler;
  switch (product) {
    case "wasm":
      return { ...compile(options, toolchain), inputs };
    case "embedded":
      return { ...compileEmbedded(options, toolchain), inputs };
    case "ast":
    case "ir":
      return { ...describe(product, options, toolchain), inputs };
    case "explanation":
      return { ...explain(options, toolchain), inputs };
  }
}

parentPort?.on("message", (job: Job) => void perform(job).then((result) => parentPort?.postMessage(result)));
