/** Standard streams: the process's own, and ones in memory. */
import { fstatSync } from "node:fs";
import { WasiError } from "../wasi/definitions.js";
import type { InputStream, OutputStream } from "../wasi/system.js";
import { readSome, writeAll } from "./blocking-io.js";
import { OutputBatch } from "./output-batch.js";
import { startThread } from "./threads.js";

/** Starting a thread takes about as long as this many small writes, so a program that prints less never pays for one. */
const WRITES_BEFORE_BATCHING = 5000;

export function isTerminal(fd: number): boolean {
  // Most runs that care about start-up write to a pipe or a file, and so need not load `node:tty`.
  return fstatSync(fd).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(fd);
}

export function descriptorInput(fd: number): InputStream {
  return { terminal: isTerminal(fd), read: (into) => readSome(fd, into) };
}

/** Writes straight through at first, and in batches once the program turns out to print a lot. */
export class BatchedOutput implements OutputStream {
  readonly eager = true;
  readonly terminal: boolean;
  #writes = 0;
  #batch: OutputBatch | undefined;
  #waiting = false;
  #failure: WasiError | undefined;
  #failureSeen = false;

  constructor(private readonly fd: number) {
    this.terminal = isTerminal(fd);
  }

  write(bytes: Uint8Array): void {
    if (this.#batch?.served) {
      // If `add` throws, the program has been told.
      this.#failureSeen = this.#waiting = true;
      this.#batch.add(bytes);
      this.#failureSeen = false;
    } else {
      writeAll(this.fd, bytes);
      if (++this.#writes === WRITES_BEFORE_BATCHING) this.#startBatching();
    }
  }

  /** To be called before the program does anything else that can be observed, so that effects keep their order. */
  flush(): void {
    if (!this.#waiting) return;
    this.#waiting = false;
    const errno = this.#batch?.flush();
    if (errno) this.#failure = new WasiError(errno);
  }

  /** Flushes, and gives the failure of a write that the program believes to have succeeded. */
  finish(): WasiError | undefined {
    this.flush();
    return this.#failureSeen ? undefined : this.#failure;
  }

  #startBatching(): void {
    this.#batch = new OutputBatch(this.fd);
    try {
      const flusher = startThread("flusher", { fd: this.fd, shared: this.#batch.shared });
      flusher.on("error", () => {}).unref();
    } catch {
      // Without a flusher the batch is never served, and output goes on being written straight through.
    }
  }
}

export function memoryInput(content: Uint8Array): InputStream {
  return {
    terminal: false,
    read(into) {
      const taken = content.subarray(0, into.length);
      into.set(taken);
      content = content.subarray(taken.length);
      return taken.length;
    },
  };
}

export class MemoryOutput implements OutputStream {
  readonly terminal = false;
  readonly eager = true;
  #buffer = Buffer.alloc(1024);
  #length = 0;

  write(bytes: Uint8Array): void {
    const end = this.#length + bytes.length;
    if (end > this.#buffer.length) this.#buffer = Buffer.concat([this.#buffer], end * 2);
    this.#buffer.set(bytes, this.#length);
    this.#length = end;
  }

  text(): string {
    return this.#buffer.toString("utf8", 0, this.#length);
  }
}
