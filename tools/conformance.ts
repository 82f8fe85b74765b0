/** Runs any folders of conformance cases, loading the compiler once. */
import { existsSync } from "node:fs";
import { relative } from "node:path";
import { Command } from "commander";
import { findCases } from "./conformance/cases.js";
import { checkCase } from "./conformance/check.js";
import type { CheckOptions } from "./conformance/check.js";
import { findWasmtime } from "./conformance/processes.js";

interface Flags {
  readonly O?: string;
  readonly thorough?: boolean;
  readonly stress?: boolean;
  readonly verify?: boolean;
  readonly wasmtime?: boolean;
  readonly seconds: number;
  readonly lines: number;
}

const command = new Command("conformance")
  .argument("<paths...>", "cases, or folders of them")
  .option("-O <level>", "-O0 turns off type inference")
  .option("--thorough", "optimise as `aria build` does, not as `aria run`")
  .option("--stress", "collect garbage at every safepoint")
  .option("--verify", "check every inferred type at run time")
  .option("--wasmtime", "also run under wasmtime")
  .option("--seconds <n>", "the time limit of one case", Number, 30)
  .option("--lines <n>", "how many lines to show of each failure", Number, 4)
  .parse();
const flags = command.opts<Flags>();

const missing = command.args.find((path) => !existsSync(path));
if (missing !== undefined) command.error(`${missing} does not exist`);
const wasmtime = flags.wasmtime ? (findWasmtime() ?? command.error("wasmtime is not on PATH")) : undefined;
const options: CheckOptions = {
  build: {
    mode: flags.O === "0" ? "open" : "closed",
    effort: flags.thorough ? "thorough" : "quick",
    paths: flags.thorough ? "relative" : "absolute",
    stress: flags.stress,
    verify: flags.verify,
  },
  wasmtime,
  seconds: flags.seconds,
};

process.env.ARIA_DEBUG ??= "1";
const cases = command.args.flatMap(findCases);
let failed = 0;
for (const testCase of cases) {
  const fault = await checkCase(testCase, options);
  if (fault === undefined) continue;
  failed++;
  const lines = fault.split("\n", flags.lines).map((line) => line.slice(0, 300));
  console.log(`FAIL ${relative(".", testCase.path)}: ${lines.join("\n    ")}`);
}
console.log(`${cases.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 || cases.length === 0 ? 1 : 0;
