import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import { BUNDLE_ENTRIES, BUNDLED, PACKAGE_ROOT } from "../../installation.js";

export const MEBIBYTE = 1024 * 1024;

export function startThread(name: "program" | "flusher", data: unknown, stackSize?: number): Worker {
  return startWorker(BUNDLED ? `${name}.cjs` : `${BUNDLE_ENTRIES[name]}.js`, data, stackSize);
}

/** `script` is a path under `dist/tools`. A stack takes memory only as far as it is used. */
export function startWorker(script: string, data: unknown, stackSize = 4 * MEBIBYTE): Worker {
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  return new Worker(join(PACKAGE_ROOT, "dist/tools", script), {
    workerData: data,
    resourceLimits: { stackSizeMb: Math.ceil(stackSize / MEBIBYTE) },
    // Flags that suit the embedder's entry, such as --input-type, would stop ours from loading.
    execArgv: [],
    // Otherwise Node opens the process's own streams to pipe these into, which makes them non-blocking.
    stdout: true,
    stderr: true,
  });
}
