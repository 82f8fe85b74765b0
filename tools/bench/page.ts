/** Runs in the browser: a module under the same WASI host as in Node, with streams in memory and no files. */
import { WASI_IMPORT_MODULE } from "../../compiler/host-interface.js";
import { runModule } from "../host/instance.js";
import { Errno, WasiError } from "../host/wasi/definitions.js";
import { createWasi } from "../host/wasi/index.js";
import type { OutputStream, System } from "../host/wasi/system.js";
import type { Sample } from "./measure.js";

export async function timeModule(bytes: readonly number[], args: readonly string[]): Promise<Sample> {
  const printed = { stdout: "", stderr: "" };
  function output(name: keyof typeof printed): OutputStream {
    const decoder = new TextDecoder();
    return {
      terminal: false,
      eager: false,
      write: (chunk) => (printed[name] += decoder.decode(chunk, { stream: true })),
    };
  }
  const sinceLoad = (): bigint => BigInt(Math.round(performance.now() * 1e6));
  const system: System = {
    args: ["workload", ...args],
    env: {},
    stdin: { terminal: false, read: () => 0 },
    stdout: output("stdout"),
    stderr: output("stderr"),
    preopens: [],
    clock: {
      realTime: () => BigInt(Date.now()) * 1_000_000n,
      monotonicTime: sinceLoad,
      processorTime: sinceLoad,
      sleep() {
        throw new WasiError(Errno.NOTSUP);
      },
    },
    fillRandom: (into) => crypto.getRandomValues(into),
  };

  const start = performance.now();
  const module = await WebAssembly.compile(Uint8Array.from(bytes));
  const { status, fault } = runModule(module, "workload", (memory) => ({
    [WASI_IMPORT_MODULE]: createWasi(system, memory).imports,
  }));
  if (status !== 0) throw new Error(fault ?? printed.stderr);
  return { seconds: (performance.now() - start) / 1000, stdout: printed.stdout };
}
