import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import { PACKAGE_ROOT } from "../../build/assets.js";

export const MEBIBYTE = 1024 * 1024;

/** Code in the command's bundle has its threads load bundles too. tools/build/bundle.ts says why. */
export const BUNDLED: boolean = import.meta.url.endsWith(".cjs");

export function startThread(name: "program" | "flusher", data: unknown, stackSize?: number): Worker {
  return startWorker(BUNDLED ? `bundle/${name}-thread.cjs` : `host/node/${name}-thread.js`, data, stackSize);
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

/** The thread's next message. Rejects if the thread fails or ends first, and ends the thread if `signal` aborts. */
export async function nextMessage<Message>(thread: Worker, signal?: AbortSignal): Promise<Message> {
  const stop = (): void => void thread.terminate();
  signal?.addEventListener("abort", stop);
  try {
    return await new Promise<Message>((resolve, reject) => {
      thread.on("message", resolve).on("error", reject);
      thread.on("exit", () => reject((signal?.reason as Error | undefined) ?? new Error("a thread ended early")));
    });
  } finally {
    signal?.removeEventListener("abort", stop);
    for (const event of ["message", "error", "exit"]) thread.removeAllListeners(event);
  }
}
