/** Compiling and running Aria from Node. The compiler alone, which also runs in a browser, is `aria-wasm/compiler`. */
import { resolve } from "node:path";
import type { Outcome } from "../../compiler/options.js";
import { launchInBackground } from "../host/node/launch.js";
import type { RunResult } from "../host/node/program.js";
import { CompilerClient } from "./compiler-client.js";
import type { Settings } from "./compiler-client.js";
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

/** Compiles a program and all that it imports. Errors in the program are diagnostics, not a rejection. */
export async function compileFile(path: string, options: BuildOptions = {}): Promise<Outcome<Uint8Array>> {
  const { sources = {}, signal, importFolders, ...settings } = options;
  const { output, diagnostics } = await compiler.perform(
    {
      product: "wasm",
      settings: { ...settings, entry: compilerPath(path), importFolders: importFolders?.map(compilerPath) },
      sources: new Map(Object.entries(sources).map(([name, content]) => [compilerPath(name), toBytes(content)])),
    },
    signal,
  );
  return { output, diagnostics };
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
