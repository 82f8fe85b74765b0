/** What the standard streams and the process share in their use of WASI. Nothing here allocates. */
import { fd_fdstat_get, poll_oneoff } from "./wasi_snapshot_preview1";

export const STANDARD_INPUT = 0;
export const STANDARD_OUTPUT = 1;
export const STANDARD_ERROR = 2;

export const ERROR_AGAIN = 6;
export const ERROR_BAD_DESCRIPTOR = 8;
export const ERROR_INTERRUPTED = 27;
export const ERROR_INPUT_OUTPUT = 29;
export const ERROR_NO_SPACE = 51;
export const ERROR_PIPE = 64;

/** Room for the arguments and results of one call. */
export const SCRATCH = memory.data(96, 8);

const UNKNOWN_FILE_TYPE: u8 = 0;
const CHARACTER_DEVICE: u8 = 2;
const RIGHTS_TO_SEEK_AND_TELL: u8 = 0x24;
const SYNCHRONOUS: u8 = 0x10;

// The kinds of stream. They are flags, except for the first.
export const STREAM_PLAIN = 0;
export const STREAM_TERMINAL = 1;
/** The host wants every write at once, because it buffers and flushes on a timer, which a module cannot do. */
export const STREAM_IMMEDIATE = 2;

export function streamKind(descriptor: i32): i32 {
  // The status:  | file type | flags, at 2 | rights, at 8 |
  if (fd_fdstat_get(descriptor, SCRATCH) != 0) return STREAM_PLAIN;
  // WASI has no test for a terminal. By convention it is a character device that cannot seek.
  const isTerminal = load<u8>(SCRATCH) == CHARACTER_DEVICE && (load<u8>(SCRATCH, 8) & RIGHTS_TO_SEEK_AND_TELL) == 0;
  return (isTerminal ? STREAM_TERMINAL : 0) | ((load<u8>(SCRATCH, 2) & SYNCHRONOUS) != 0 ? STREAM_IMMEDIATE : 0);
}

/** WASI has no file type for a pipe. */
export function mayBePipe(descriptor: i32): bool {
  return fd_fdstat_get(descriptor, SCRATCH) == 0 && load<u8>(SCRATCH) == UNKNOWN_FILE_TYPE;
}

const MONOTONIC_CLOCK = 1;

export function pause(nanoseconds: u64): void {
  // A subscription:  | user data | tag, 0 for a clock | clock | timeout | precision | flags |
  memory.fill(SCRATCH, 0, 48);
  store<u32>(SCRATCH, MONOTONIC_CLOCK, 16);
  store<u64>(SCRATCH, nanoseconds, 24);
  poll_oneoff(SCRATCH, SCRATCH + 48, 1, SCRATCH + 80);
}

/** Whether a read or write that failed is worth another try. If the stream was not ready, this waits a moment. */
export function shouldRetry(error: i32): bool {
  if (error == ERROR_AGAIN) pause(1_000_000);
  return error == ERROR_AGAIN || error == ERROR_INTERRUPTED;
}
