/** `npm run fuzz`: differential testing of generated programs. Each batch has a seed of its own, to repeat it by. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import { findWasmtime } from "../conformance/processes.js";
import { filesOf } from "./batch.js";
import { CONFIGURATIONS, type ConfigurationName } from "./compare.js";
import { type Finding, fuzz } from "./fuzz.js";

interface Flags {
  readonly programs: number;
  readonly size: number;
  readonly seed: number;
  readonly only?: ConfigurationName[];
  readonly shrink: boolean;
  readonly wasmtime: boolean;
  readonly keepGoing?: boolean;
  readonly out: string;
}

const command = new Command("fuzz")
  .option("--programs <n>", "how many programs to test", Number, 1000)
  .option("--size <n>", "how many programs share a module", Number, 10)
  .option("--seed <n>", "the seed of the first batch", Number, Date.now() % 1e9)
  .addOption(new Option("--only <names...>", "the configurations to test").choices(Object.keys(CONFIGURATIONS)))
  .option("--no-shrink", "keep a failure as it was found")
  .option("--no-wasmtime", "run under Node alone")
  .option("--keep-going", "go on after a failure")
  .option("--out <folder>", "where failures are saved", ".cache/fuzz")
  .parse();
const flags = command.opts<Flags>();
const wasmtime = flags.wasmtime ? (findWasmtime() ?? command.error("wasmtime is not on PATH")) : undefined;

/** Saves the batch as a conformance case. */
function save({ batch }: Finding, folder: string): void {
  const files = filesOf(batch);
  if (batch.expected.status !== 0) files["main.aria"] += `#> exit: ${batch.expected.status}\n`;
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries({ ...files, "main.out": batch.expected.stdout }))
    writeFileSync(join(folder, name), text);
}

process.env.ARIA_DEBUG ??= "1";
const { size, shrink, only: configurations } = flags;
let [tested, failures] = [0, 0];
for (let { seed } = flags; tested < flags.programs && (failures === 0 || flags.keepGoing); seed++) {
  const finding = await fuzz({ seed, batches: 1, size, configurations, wasmtime, shrink });
  tested += size;
  if (tested % 100 < size) console.log(`${tested} programs`);
  if (finding === undefined) continue;
  failures++;
  const folder = join(flags.out, String(seed));
  save(finding, folder);
  console.log(
    `FAIL --seed ${seed} --size ${size} --only ${finding.configuration}, saved in ${folder}\n${finding.difference}`,
  );
}
console.log(`${tested} programs from seed ${flags.seed}, ${failures} batches failed`);
process.exitCode = failures > 0 ? 1 : 0;
