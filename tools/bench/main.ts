/** `npm run bench`. Progress goes to standard error, and the report, as Markdown, to standard output. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { PACKAGE_ROOT } from "../build/assets.js";
import { messageOf } from "../host/failure.js";
import { measureCalls } from "./calls.js";
import { drawChart } from "./chart.js";
import { gnuTime, measure } from "./measure.js";
import type { Trial } from "./measure.js";
import { measureCompileTime, measureStartUp } from "./overheads.js";
import type { Row } from "./overheads.js";
import { findPeers, PEER_TITLES } from "./peers.js";
import type { Peer, PeerName } from "./peers.js";
import { comparisonRows, table, workloadTable } from "./report.js";
import type { WorkloadResults } from "./report.js";

interface Sizes {
  readonly size: number;
  readonly output: string;
  readonly small: number;
  readonly smallOutput: string;
}

interface Flags {
  readonly peers: string;
  readonly runs: number;
  readonly small?: true;
  readonly markdown?: string;
  readonly chart?: string;
}

const WORKLOADS = join(PACKAGE_ROOT, "tools/bench/workloads");
const SIZES = new Map(
  Object.entries(JSON.parse(readFileSync(join(WORKLOADS, "sizes.json"), "utf8")) as Record<string, Sizes>),
);
const OVERHEADS = new Map([
  ["startup", measureStartUp],
  ["compile", measureCompileTime],
  ["calls", measureCalls],
]);
const SUBJECTS = [...SIZES.keys(), ...OVERHEADS.keys()];

function parseRuns(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number above zero.");
  return Number(text);
}

async function measureWorkload(
  name: string,
  sizes: Sizes,
  peers: Map<PeerName, Peer>,
  flags: Flags,
): Promise<WorkloadResults> {
  const workload = { stem: join(WORKLOADS, name), size: flags.small ? sizes.small : sizes.size, small: sizes.small };
  const trials = new Map<PeerName, Trial>();
  for (const [peer, prepare] of peers) {
    const trial = await prepare(workload).catch((error: Error) => () => Promise.reject(error));
    if (trial !== undefined) trials.set(peer, trial);
  }
  return measure(trials, flags.runs, flags.small ? sizes.smallOutput : sizes.output);
}

async function benchmark(
  subjects: readonly string[],
  wanted: readonly string[],
  flags: Flags,
  scratch: string,
): Promise<void> {
  const notes = gnuTime === undefined ? ["Skipped peak memory: GNU time is not on PATH."] : [];
  function noteFailure(subject: string, error: unknown): void {
    notes.push(`FAILED ${subject}: ${messageOf(error)}`);
    process.exitCode = 1;
  }
  const found = findPeers(scratch);
  const peers = new Map<PeerName, Peer>();
  for (const [name, peer] of [...found.byName].filter(([name]) => wanted.includes(name))) {
    if (typeof peer === "string") notes.push(`Skipped ${PEER_TITLES[name]}: ${peer}.`);
    else peers.set(name, peer);
  }

  const results = new Map<string, WorkloadResults>();
  for (const [name, sizes] of [...SIZES].filter(([name]) => subjects.includes(name))) {
    console.error(`measuring ${name}`);
    const measured = await measureWorkload(name, sizes, peers, flags);
    for (const [peer, result] of measured) if (result instanceof Error) noteFailure(`${name} (${peer})`, result);
    results.set(name, measured);
  }
  await found.close();

  const rows: Row[] = comparisonRows(results);
  for (const [name, measureOverhead] of [...OVERHEADS].filter(([name]) => subjects.includes(name))) {
    console.error(`measuring ${name}`);
    rows.push(...(await measureOverhead(scratch, flags.runs).catch((error) => (noteFailure(name, error), []))));
  }

  const columns = [...peers.keys()];
  const machine = `${cpus()[0]?.model.trim()}, ${cpus().length} cores, Node ${process.versions.node}`;
  const sections = [
    `Median of ${flags.runs} at ${flags.small ? "small" : "full"} size, on ${machine}.`,
    results.size > 0 && workloadTable(results, columns, "seconds"),
    results.size > 0 && peers.has("chromium") && "The time in Chromium is wall time within the page.",
    results.size > 0 &&
      gnuTime !== undefined &&
      workloadTable(
        results,
        columns.filter((peer) => peer !== "chromium"),
        "mebibytes",
      ),
    rows.length > 0 && table(["Measure", "Figure"], rows),
    ...notes,
  ];
  const report = `${sections.filter(Boolean).join("\n\n")}\n`;
  process.stdout.write(report);
  if (flags.markdown !== undefined) writeFileSync(flags.markdown, report);
  if (flags.chart !== undefined) writeFileSync(flags.chart, drawChart(results));
}

const command = new Command("bench")
  .argument("[subjects...]", `what to measure (default: all of ${SUBJECTS.join(", ")})`)
  .option("--peers <names>", "the columns, separated by commas", Object.keys(PEER_TITLES).join(","))
  .option("--runs <count>", "how many runs each median is taken of", parseRuns, 5)
  .option("--small", "use the small sizes, to check outputs quickly")
  .option("--markdown <file>", "also write the report there")
  .option("--chart <file>", "write the times as an SVG chart")
  .parse();
const flags = command.opts<Flags>();
const wantedPeers = flags.peers.split(",");
for (const subject of command.args) if (!SUBJECTS.includes(subject)) command.error(`there is no subject '${subject}'`);
for (const peer of wantedPeers) if (!Object.hasOwn(PEER_TITLES, peer)) command.error(`there is no peer '${peer}'`);

const scratch = mkdtempSync(join(tmpdir(), "aria-bench-"));
try {
  await benchmark(command.args.length > 0 ? command.args : SUBJECTS, wantedPeers, flags, scratch);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
