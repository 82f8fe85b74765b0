/**
 * Reads and writes that wait. A descriptor inherited from another process may be non-blocking, and Node can neither
 * change that nor poll it without the event loop, so a call that would block is tried again after a growing pause.
 */
import { readSync, writeSync } from "node:fs";
import { Errno, WasiError } from "../wasi/definitions.js";
import { sleepMilliseconds } from "./clock.js";
import { codeOf, systemCall } from "./errors.js";

const SHORTEST_PAUSE = 0.05;
const LONGEST_PAUSE = 10;
/** Node takes a length only if it fits in 31 bits. */
const LONGEST_TRANSFER = 1 << 30;

export function readSome(fd: number, into: Uint8Array, offset?: bigint): number {
  return whenReady(() => readSync(fd, into, 0, Math.min(into.length, LONGEST_TRANSFER), offset ?? null));
}

export function writeSome(fd: number, bytes: Uint8Array, offset?: bigint): number {
  const position = offset === undefined ? null : exactSize(offset);
  return whenReady(() => writeSync(fd, bytes, 0, Math.min(bytes.length, LONGEST_TRANSFER), position));
}

export function writeAll(fd: number, bytes: Uint8Array): void {
  let written = 0;
  while (written < bytes.length) written += writeSome(fd, written === 0 ? bytes : bytes.subarray(written));
}

/** Node takes the offset of a write, and a file's size, as a double. */
export function exactSize(size: bigint): number {
  if (size > Number.MAX_SAFE_INTEGER) throw new WasiError(Errno.FBIG);
  return Number(size);
}

function whenReady(transfer: () => number): number {
  return systemCall(() => {
    for (let pause = SHORTEST_PAUSE; ; pause = Math.min(pause * 2, LONGEST_PAUSE)) {
      try {
        return transfer();
      } catch (error) {
        const code = codeOf(error);
        if (code === "EOF") return 0; // How Windows reports the end of a pipe.
        if (code !== "EAGAIN" && code !== "EINTR") throw error;
      }
      sleepMilliseconds(pause);
    }
  });
}
