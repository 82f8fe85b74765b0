/** Compiles a case once, and checks that module on each host. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compileFile, renderDiagnostics, run } from "../api/index.js";
import type { BuildOptions, RunResult } from "../api/index.js";
import { importFoldersFrom } from "../api/paths.js";
import { validate } from "../api/wat.js";
import { messageOf } from "../host/failure.js";
import { findFault } from "./cases.js";
import type { Case } from "./cases.js";
import { ARIA_COMMAND, runProcess } from "./processes.js";

export interface CheckOptions {
  readonly build: Pick<BuildOptions, "mode" | "effort" | "paths" | "stress" | "verify">;
  /** The wasmtime command, if the case is to run there too when it can. */
  readonly wasmtime?: string;
  /** Runs a module in a browser, if a case that has no needs is to run there too. */
  readonly browser?: Host;
  readonly seconds: number;
}

type Host = (testCase: Case, module: Uint8Array, folder: string, signal: AbortSignal) => Promise<RunResult>;

/** wasmtime takes a higher status for a fault of the module, and exits with 1. */
const HIGHEST_WASMTIME_STATUS = 125;

function needsOnlyWasi({ needs }: Case): boolean {
  return needs.every((need) => need === "files");
}

/** Gives a description of the first fault, or undefined if the case passes. */
export async function checkCase(testCase: Case, options: CheckOptions): Promise<string | undefined> {
  const signal = AbortSignal.timeout(options.seconds * 1000);
  let stage = "compiler";
  try {
    const { output, diagnostics } = await compileFile(testCase.path, {
      ...options.build,
      target: needsOnlyWasi(testCase) ? "wasi" : "js",
      importFolders: importFoldersFrom(testCase.env),
      signal,
    });
    if (output === undefined) {
      return findFault(testCase, { status: 1, stdout: "", stderr: renderDiagnostics(diagnostics, { colour: false }) });
    }
    stage = "wabt";
    await validate(output);
    for (const [name, host] of chooseHosts(testCase, options)) {
      stage = name;
      const fault = findFault(testCase, await inEmptyFolder((folder) => host(testCase, output, folder, signal)));
      if (fault !== undefined) return `${name}: ${fault}`;
    }
    return undefined;
  } catch (error) {
    if (signal.aborted) return `${stage}: not done after ${options.seconds} s`;
    return `${stage}: ${error instanceof Error ? error.message : messageOf(error)}`;
  }
}

function chooseHosts(testCase: Case, { wasmtime, browser }: CheckOptions): Map<string, Host> {
  if (!needsOnlyWasi(testCase)) return new Map([["aria run", runAsCommand]]);
  const hosts = new Map<string, Host>([["node", runOnThread]]);
  if (wasmtime !== undefined && testCase.status <= HIGHEST_WASMTIME_STATUS)
    hosts.set("wasmtime", wasmtimeHost(wasmtime));
  if (browser !== undefined && testCase.needs.length === 0) hosts.set("browser", browser);
  return hosts;
}

const runOnThread: Host = ({ args, env, input }, module, cwd, signal) => run(module, { args, env, input, cwd, signal });

/** A working directory and a time zone belong to a whole process. */
const runAsCommand: Host = ({ args, env, input }, module, cwd, signal) =>
  runProcess(process.execPath, [ARIA_COMMAND, saveBeside(cwd, module), ...args], { cwd, env, input, signal });

function wasmtimeHost(command: string): Host {
  return ({ args, env, input, needs }, module, cwd, signal) => {
    const variables = Object.entries(env).map(([name, value]) => `--env=${name}=${value}`);
    const folders = needs.includes("files") ? ["--dir=."] : [];
    const words = ["run", "-Ccache=n", ...variables, ...folders, saveBeside(cwd, module), ...args];
    return runProcess(command, words, { cwd, input, signal });
  };
}

function saveBeside(folder: string, module: Uint8Array): string {
  const path = join(folder, "../case.wasm");
  writeFileSync(path, module);
  return path;
}

async function inEmptyFolder<Result>(use: (folder: string) => Promise<Result>): Promise<Result> {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), "aria-case-")));
  try {
    const folder = join(parent, "work");
    mkdirSync(folder);
    return await use(folder);
  } finally {
    rmSync(parent, { recursive: true, force: true });
  }
}
