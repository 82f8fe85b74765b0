/** Compiling and running Aria from Node. The compiler alone, which also runs in a browser, is `aria-wasm/compiler`. */
import { parse, resolve } from "node:path";
import type { CheckOptions } from "../../compiler/check/index.js";
import type { Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import type { Outcome } from "../../compiler/options.js";
import { loadLoaderTemplate } from "../build/assets.js";
import { generateDeclarations, generateLoader } from "../embed/generate.js";
import { launchInBackground } from "../host/node/launch.js";
import type { RunResult } from "../host/node/program.js";
import { CompilerClient } from "./compiler-client.js";
import type { JobResult, Product, Settings } from "./compiler-client.js";
import { compilerPath } from "./paths.js";

export type { Diagnostic, SourceFile, Span } from "../../compiler/diagnostics/diagnostic.js";
export { renderDiagnostics } from "../../compiler/diagnostics/render.js";
export { loadToolchain } from "../build/assets.js";
export type { Outcome, RunResult };

export interface BuildOptions extends Omit<Settings, "entry"> {
  /** The content of files by path, used instead of what the disk has there. */
  readonly sources?: Readonly<Record<string, string | Uint8Array>>;
  readonly signal?: AbortSignal;
}

export interface JavaScriptOptions extends Omit<BuildOptions, "target"> {
  /** The file that the loader looks for beside itself. The default is the program's name with `.wasm`. */
  readonly moduleName?: string;
}

export interface JavaScriptFiles {
  readonly module: Uint8Array;
  readonly loader: string;
  readonly declarations: string;
}

export interface JavaScriptOutcome extends Outcome<JavaScriptFiles> {
  /** The paths of the sources that were read or looked for, which a watcher needs also after an error. */
  readonly files: readonly string[];
}

export interface RunOptions {
  readonly args?: readonly string[];
  /** The default is this process's environment. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** The folder that the program's relative paths start in. */
  readonly cwd?: string;
  /** `capture` (the default) gives the output in the result. `inherit` uses this process's standard streams. */
  readonly stdio?: "capture" | "inherit";
  /** Standard input, when the streams are captured. */
  readonly input?: string | Uint8Array;
  /** Bytes of native stack. The default is 64 MiB. */
  readonly stackSize?: number;
  /** Stops the program, and rejects the promise. */
  readonly signal?: AbortSignal;
}

const compiler = new CompilerClient();

function perform<Wanted extends Product>(
  product: Wanted,
  path: string,
  options: BuildOptions,
): Promise<JobResult<Wanted>> {
  const { sources = {}, signal, importFolders, ...settings } = options;
  return compiler.perform(
    {
      product,
      settings: { ...settings, entry: compilerPath(path), importFolders: importFolders?.map(compilerPath) },
      sources: new Map(Object.entries(sources).map(([name, content]) => [compilerPath(name), toBytes(content)])),
    },
    signal,
  );
}

/** Compiles a program and all that it imports. Errors in the program are diagnostics, not a rejection. */
export async function compileFile(path: string, options: BuildOptions = {}): Promise<Outcome<Uint8Array>> {
  const { output, diagnostics } = await perform("wasm", path, options);
  return { output, diagnostics };
}

/** Gives what `aria check` reports. */
export async function checkFile(
  path: string,
  { prove, ...options }: Pick<BuildOptions, "sources" | "importFolders" | "paths" | "signal"> & CheckOptions = {},
): Promise<readonly Diagnostic[]> {
  return (await perform(prove === true ? "proof" : "check", path, options)).diagnostics;
}

/** Makes the three files of `aria build --target js`. */
export async function compileForJavaScript(
  path: string,
  { moduleName = `${parse(path).name}.wasm`, ...options }: JavaScriptOptions = {},
): Promise<JavaScriptOutcome> {
  const { output, diagnostics, inputs } = await perform("embedded", path, options);
  const template = loadLoaderTemplate();
  return {
    output: output && {
      module: output.module,
      loader: generateLoader(template, moduleName),
      declarations: generateDeclarations(template, output.description),
    },
    diagnostics,
    files: [...(inputs?.sources.keys() ?? [])],
  };
}

/** Compiles `source` as if it were the file `main.aria` in the working directory. */
export function compileSource(source: string | Uint8Array, options: BuildOptions = {}): Promise<Outcome<Uint8Array>> {
  return compileFile("main.aria", { ...options, sources: { ...options.sources, "main.aria": source } });
}

/**
 * Runs a compiled module on a thread of its own. As under `aria run`, it is trusted like a native program: it can
 * reach every file, command and server that this process can.
 */
export async function run(module: Uint8Array, options: RunOptions = {}): Promise<RunResult> {
  const { args = [], env, cwd, stdio = "capture", input = "", stackSize, signal } = options;
  return launchInBackground(
    {
      module,
      name: "the module",
      args,
      env: env && { ...env },
      cwd: cwd === undefined ? undefined : resolve(cwd),
      input: stdio === "capture" ? toBytes(input) : undefined,
      stackSize,
    },
    signal,
  );
}

function toBytes(content: string | Uint8Array): Uint8Array {
  return typeof content === "string" ? new TextEncoder().encode(content) : content;
}
