/** Times whole processes. Node cannot ask what a child used, so bash gives the CPU time and GNU time the memory. */
import { spawnSync } from "node:child_process";
import { findProgram, runProcess } from "../conformance/processes.js";
import type { ProcessOptions } from "../conformance/processes.js";

export interface Sample {
  readonly seconds: number;
  /** Peak resident memory, where it can be measured. */
  readonly mebibytes?: number;
  readonly stdout: string;
}

/** Something to measure. It throws if the run fails. */
export type Trial = () => Promise<Sample>;

export const gnuTime: string | undefined = ["gtime", "time"]
  .map(findProgram)
  .find((path) => path !== undefined && spawnSync(path, ["-f", "%M", "true"]).status === 0);

/** `seconds` is user and system time together, of all threads. */
export async function timeProcess(command: readonly string[], options?: ProcessOptions): Promise<Sample> {
  const wrapped = gnuTime === undefined ? command : [gnuTime, "-f", "%M", ...command];
  const script = 'TIMEFORMAT="%3U %3S"; LC_NUMERIC=C; time "$@"';
  const { status, stdout, stderr } = await runProcess("bash", ["-c", script, "bash", ...wrapped], options);
  if (status !== 0) throw new Error(`exit status ${status}: ${stderr.split("\n")[0]}`);
  const [times, kibibytes] = stderr.trimEnd().split("\n").reverse();
  const [user, system] = times.split(" ").map(Number);
  return { seconds: user + system, mebibytes: gnuTime === undefined ? undefined : Number(kibibytes) / 1024, stdout };
}

/**
 * The median of each trial, or why it failed. Trials take turns, so that a busy moment of the machine falls on all
 * alike. With `expected`, any other output is a failure.
 */
export async function measure<Name>(
  trials: ReadonlyMap<Name, Trial>,
  runs: number,
  expected?: string,
): Promise<Map<Name, Sample | Error>> {
  const samples = new Map<Name, Sample[] | Error>([...trials.keys()].map((name) => [name, []]));
  for (let round = 0; round < runs; round++) {
    for (const [name, trial] of trials) {
      const earlier = samples.get(name);
      if (!Array.isArray(earlier)) continue;
      try {
        const sample = await trial();
        if (expected !== undefined && sample.stdout !== expected) {
          throw new Error(`printed ${JSON.stringify(sample.stdout)}, not ${JSON.stringify(expected)}`);
        }
        earlier.push(sample);
      } catch (error) {
        samples.set(name, error as Error);
      }
    }
  }
  return new Map([...samples].map(([name, taken]) => [name, taken instanceof Error ? taken : medianSample(taken)]));
}

function medianSample(samples: readonly Sample[]): Sample {
  const memory = samples.flatMap(({ mebibytes }) => mebibytes ?? []);
  return {
    seconds: median(samples.map(({ seconds }) => seconds)),
    mebibytes: memory.length === 0 ? undefined : median(memory),
    stdout: samples[0].stdout,
  };
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
