/** `npm run scaling`: how time and memory grow when a job is ten times as big. A job prints its size. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { compileFile, renderDiagnostics } from "../api/index.js";
import { measure, type Sample, timeProcess } from "../bench/measure.js";
import { table } from "../bench/report.js";
import { PACKAGE_ROOT } from "../build/assets.js";
import { ARIA_COMMAND } from "../conformance/processes.js";

const SIZES: Readonly<Record<string, number>> = {
  chain: 2_000_000,
  cycles: 5_000_000,
  append: 2_000_000,
  index: 4_000_000,
  lines: 1_000_000,
};

const flags = new Command("scaling")
  .option("-O <level>", "-O0 turns off type inference")
  .option("--runs <n>", "how many runs to take the median of", Number, 3)
  .parse()
  .opts<{ O?: string; runs: number }>();

async function sample(module: string, size: number, cwd: string): Promise<Sample> {
  const trial = (): Promise<Sample> => timeProcess([process.execPath, ARIA_COMMAND, module, String(size)], { cwd });
  const result = (await measure(new Map([[size, trial]]), flags.runs, `${size}\n`)).get(size) as Sample | Error;
  if (result instanceof Error) throw result;
  return result;
}

function growth(small: number | undefined, large: number | undefined, digits: number): string[] {
  if (small === undefined || large === undefined) return ["", ""];
  return [`${small.toFixed(digits)} to ${large.toFixed(digits)}`, (large / small).toFixed(1)];
}

const folder = mkdtempSync(join(tmpdir(), "aria-scaling-"));
try {
  const rows: string[][] = [];
  for (const [name, size] of Object.entries(SIZES)) {
    const source = join(PACKAGE_ROOT, "tools/scaling/jobs", `${name}.aria`);
    const { output, diagnostics } = await compileFile(source, { mode: flags.O === "0" ? "open" : "closed" });
    if (output === undefined) throw new Error(renderDiagnostics(diagnostics, { colour: false }));
    writeFileSync(join(folder, "job.wasm"), output);
    const [small, large] = [await sample("job.wasm", size, folder), await sample("job.wasm", 10 * size, folder)];
    const figures = [...growth(small.seconds, large.seconds, 2), ...growth(small.mebibytes, large.mebibytes, 0)];
    rows.push([name, size.toLocaleString("en"), ...figures]);
  }
  console.log(table(["job", "size", "CPU seconds", "ratio", "peak MiB", "ratio"], rows));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
