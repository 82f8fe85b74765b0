/** Standard input by the line, so that the REPL and a program that reads from it each take only what is theirs. */
import { readSync } from "node:fs";
import { codeOf, systemCall } from "../host/node/errors.js";
import type { InputStream } from "../host/wasi/system.js";
import type { Interruption } from "./interruption.js";

const LINE_FEED = 0x0a;
const CHUNK_SIZE = 0x10000;
const RETRY_MILLISECONDS = 5;

export class StandardInput implements InputStream {
  private unread = Buffer.alloc(0);
  private readonly chunk = Buffer.alloc(CHUNK_SIZE);

  constructor(
    readonly terminal: boolean,
    private readonly interruption: Interruption,
  ) {}

  read(into: Uint8Array): number {
    const end = this.waitForLine();
    const size = this.unread.copy(into, 0, 0, end);
    this.unread = this.unread.subarray(size);
    return size;
  }

  /** Without its line end. Undefined at the end of the input. */
  takeLine(): Uint8Array | undefined {
    const size = this.waitForLine();
    const line = this.unread.subarray(0, size);
    this.unread = this.unread.subarray(size);
    return size === 0 ? undefined : line.subarray(0, line.at(-1) === LINE_FEED ? -1 : size);
  }

  /** As much of the next line as has arrived. */
  peekLine(): string {
    const end = this.unread.indexOf(LINE_FEED);
    return this.unread.toString("utf8", 0, end < 0 ? undefined : end);
  }

  /** Gives the size of the next line with its end, or of what is left if that has none. */
  private waitForLine(): number {
    for (let searched = 0; ;) {
      const end = this.unread.indexOf(LINE_FEED, searched);
      if (end >= 0) return end + 1;
      searched = this.unread.length;
      const size = this.readChunk();
      if (size === 0) return searched;
      this.unread = Buffer.concat([this.unread, this.chunk.subarray(0, size)]);
    }
  }

  /** Node makes a terminal non-blocking, which is what lets a wait for it be interrupted. */
  private readChunk(): number {
    for (;;) {
      const size = systemCall(() => {
        try {
          return readSync(0, this.chunk);
        } catch (error) {
          if (codeOf(error) === "EAGAIN" || codeOf(error) === "EINTR") return undefined;
          if (codeOf(error) === "EOF") return 0;
          throw error;
        }
      });
      if (size !== undefined) return size;
      this.interruption.sleep(RETRY_MILLISECONDS);
    }
  }
}
