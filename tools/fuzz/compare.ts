/** Builds and runs a batch in each configuration, and compares what it does with what it must do. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type BuildOptions, compileFile, renderDiagnostics, run, type RunResult } from "../api/index.js";
import { runProcess } from "../conformance/processes.js";
import { messageOf } from "../host/failure.js";
import { type Batch, filesOf } from "./batch.js";
import type { Evaluation } from "./reference/evaluate.js";

interface Configuration {
  readonly build: BuildOptions;
  readonly underWasmtime?: boolean;
}

export const CONFIGURATIONS = {
  default: { build: { effort: "thorough" }, underWasmtime: true },
  stress: { build: { effort: "quick", stress: true, verify: true } },
  // Stress changes only the function that a safepoint calls, so one build at -O0 serves for both.
  open: { build: { effort: "quick", mode: "open", stress: true, verify: true } },
} as const satisfies Record<string, Configuration>;

export type ConfigurationName = keyof typeof CONFIGURATIONS;

/** Only there to end a hang. */
const SECONDS = 900;

/** Describes the first difference, if there is one. `wasmtime` is the command, if that host is to be tried too. */
export async function findDifference(
  batch: Batch,
  name: ConfigurationName,
  wasmtime: string | undefined,
): Promise<string | undefined> {
  const { build, underWasmtime }: Configuration = CONFIGURATIONS[name];
  const signal = AbortSignal.timeout(SECONDS * 1000);
  let stage = "compiler";
  try {
    const { output, diagnostics } = await compileFile("main.aria", { ...build, sources: filesOf(batch), signal });
    if (output === undefined) return `${stage}: ${renderDiagnostics(diagnostics, { colour: false })}`;
    stage = "node";
    let difference = compare(batch.expected, await run(output, { signal }));
    if (difference === undefined && underWasmtime && wasmtime !== undefined) {
      stage = "wasmtime";
      difference = compare(batch.expected, await runUnderWasmtime(wasmtime, output, signal));
    }
    return difference && `${stage}: ${difference}`;
  } catch (error) {
    return `${stage}: ${signal.aborted ? `not done after ${SECONDS} s` : messageOf(error)}`;
  }
}

async function runUnderWasmtime(command: string, module: Uint8Array, signal: AbortSignal): Promise<RunResult> {
  const cwd = mkdtempSync(join(tmpdir(), "aria-fuzz-"));
  try {
    writeFileSync(join(cwd, "batch.wasm"), module);
    return await runProcess(command, ["run", "-Ccache=n", "batch.wasm"], { cwd, signal });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

function compare(expected: Evaluation, { status, stdout, stderr }: RunResult): string | undefined {
  if (/internal error|wasm trap/.test(stderr)) return stderr.trim();
  if (stdout !== expected.stdout) {
    const [wanted, got] = [expected.stdout.split("\n"), stdout.split("\n")];
    const at = [...wanted, undefined].findIndex((line, index) => line !== got[index]);
    return `line ${at + 1} is ${JSON.stringify(got[at])}, not ${JSON.stringify(wanted[at])}\n${stderr}`.trim();
  }
  if (status !== expected.status) return `the status is ${status}, not ${expected.status}\n${stderr}`.trim();
  const report = expected.ending === "threw" ? `Error: ${expected.reason}` : "";
  return stderr.startsWith(report) ? undefined : `the report does not start with "${report}"\n${stderr}`;
}
