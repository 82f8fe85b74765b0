/** Runs a module in a page or a worker, under the same WASI host as in Node, with streams in memory and no files. */
import { WASI_IMPORT_MODULE } from "../../compiler/host-interface.js";
import { runModule } from "./instance.js";
import { createWasi } from "./wasi/index.js";
import type { InputStream, OutputStream, System } from "./wasi/system.js";

export type Stream = "stdout" | "stderr";

export interface BrowserJob {
  readonly module: Uint8Array;
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  readonly input?: string;
}

export interface Terminal {
  /** Whether each print is wanted at once, and not when the module's buffer is full. */
  readonly eager: boolean;
  print(stream: Stream, text: string): void;
  /** Called over and over while the program sleeps. */
  idle?(): void;
}

const NANOSECONDS_PER_MILLISECOND = 1e6;

function inputStream(text: string): InputStream {
  let unread = new TextEncoder().encode(text);
  return {
    terminal: false,
    read(into) {
      const part = unread.subarray(0, into.length);
      into.set(part);
      unread = unread.subarray(part.length);
      return part.length;
    },
  };
}

function outputStream(terminal: Terminal, stream: Stream): OutputStream {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return {
    terminal: false,
    eager: terminal.eager,
    write: (bytes) => terminal.print(stream, decoder.decode(bytes, { stream: true })),
  };
}

/** Gives the exit status. */
export async function runInBrowser(
  { module, args, env = {}, input = "" }: BrowserJob,
  terminal: Terminal,
): Promise<number> {
  const sinceLoad = (): bigint => BigInt(Math.round(performance.now() * NANOSECONDS_PER_MILLISECOND));
  const system: System = {
    args: ["main", ...args],
    env,
    stdin: inputStream(input),
    stdout: outputStream(terminal, "stdout"),
    stderr: outputStream(terminal, "stderr"),
    preopens: [],
    clock: {
      realTime: () => BigInt(Date.now()) * BigInt(NANOSECONDS_PER_MILLISECOND),
      monotonicTime: sinceLoad,
      processorTime: sinceLoad,
      // Blocking needs shared memory, which a page on a plain static host does not get.
      sleep(duration) {
        for (const end = sinceLoad() + duration; sinceLoad() < end;) terminal.idle?.();
      },
    },
    fillRandom: (into) => crypto.getRandomValues(into),
  };
  const compiled = await WebAssembly.compile(module as Uint8Array<ArrayBuffer>);
  const { status, fault } = runModule(compiled, "the program", (memory) => ({
    [WASI_IMPORT_MODULE]: createWasi(system, memory).imports,
  }));
  if (fault !== undefined) terminal.print("stderr", `Error: ${fault}\n`);
  return status;
}
