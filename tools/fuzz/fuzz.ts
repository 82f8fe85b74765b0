/** Tests generated programs until one fails, and then shrinks it. */
import { asyncProperty, check } from "fast-check";
import { type Batch, batches } from "./batch.js";
import { CONFIGURATIONS, type ConfigurationName, findDifference } from "./compare.js";

export interface FuzzOptions {
  readonly seed: number;
  readonly batches: number;
  /** The programs in each batch. */
  readonly size: number;
  readonly configurations?: readonly ConfigurationName[];
  /** The wasmtime command. */
  readonly wasmtime?: string;
  readonly shrink?: boolean;
}

export interface Finding {
  readonly batch: Batch;
  readonly configuration: ConfigurationName;
  readonly difference: string;
}

export async function fuzz(options: FuzzOptions): Promise<Finding | undefined> {
  const { seed, size, wasmtime, shrink = true } = options;
  const { configurations = Object.keys(CONFIGURATIONS) as ConfigurationName[] } = options;
  let finding: Finding | undefined;
  const agrees = async (batch: Batch): Promise<boolean> => {
    // Shrinking needs only the configuration and the host that failed.
    const host = finding === undefined || finding.difference.startsWith("wasmtime") ? wasmtime : undefined;
    for (const configuration of finding === undefined ? configurations : [finding.configuration]) {
      const difference = await findDifference(batch, configuration, host);
      if (difference === undefined) continue;
      finding = { batch, configuration, difference };
      return false;
    }
    return true;
  };
  await check(asyncProperty(batches(size), agrees), { seed, numRuns: options.batches, endOnFailure: !shrink });
  return finding;
}
