/** Finding and running other programs. */
import { spawn, spawnSync } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { PACKAGE_ROOT } from "../build/assets.js";
import type { RunResult } from "../host/node/program.js";

export const ARIA_COMMAND: string = join(PACKAGE_ROOT, "bin/aria.js");
const LARGEST_SCRIPT = 4096;

export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(isExecutable);
}

/** pip installs wasmtime behind a Python script that takes far longer to start than wasmtime does, so this looks past it. */
export function findWasmtime(): string | undefined {
  const command = findProgram("wasmtime");
  if (command === undefined || statSync(command).size > LARGEST_SCRIPT) return command;
  const query = "import wasmtime_cli; print(wasmtime_cli.__path__[0])";
  const { status, stdout } = spawnSync("python3", ["-c", query], { encoding: "utf8" });
  const binary = status === 0 ? join(stdout.trim(), "wasmtime") : command;
  return isExecutable(binary) ? binary : command;
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export interface ProcessOptions {
  readonly cwd?: string;
  /** Added to this process's environment. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly input?: string | Uint8Array;
  readonly signal?: AbortSignal;
}

/** The status is -1 if a signal ended the process. */
export function runProcess(command: string, args: readonly string[], options: ProcessOptions = {}): Promise<RunResult> {
  const { cwd, env, input, signal } = options;
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env }, signal, killSignal: "SIGKILL" });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text: string) => (output[name] += text));
  }
  // A program may end without reading its input.
  child.stdin.on("error", () => {}).end(input);
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status: status ?? -1, ...output }));
  });
}
