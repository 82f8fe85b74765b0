/** Buffered output, and the ways in which a program ends. Nothing here allocates. */
import { OUTPUT_ADDRESS, OUTPUT_COUNT_ADDRESS, OUTPUT_SIZE } from "./layout";
import { textBytes, textStart } from "./strings/text";
import { Int, literal, Text } from "./values";
import {
  ERROR_INPUT_OUTPUT,
  ERROR_NO_SPACE,
  ERROR_PIPE,
  mayBePipe,
  SCRATCH,
  shouldRetry,
  STANDARD_ERROR,
  STANDARD_OUTPUT,
  STREAM_PLAIN,
  STREAM_TERMINAL,
  streamKind,
} from "./wasi";
import { fd_write, proc_exit } from "./wasi_snapshot_preview1";

export const LINE_FEED: u8 = 0x0a;

/** Where the buffer goes. It changes when the program turns to reporting its failure. */
let destination = STANDARD_OUTPUT;
/** One of the STREAM_ constants, from the first write on. */
let outputKind = -1;

export function write(text: Text): void {
  writeText(text);
  if (outputKind < 0) outputKind = streamKind(STANDARD_OUTPUT);
  if (outputKind == STREAM_PLAIN || (outputKind == STREAM_TERMINAL && !holdsLineFeed(text))) return;
  flush();
}

/** Writes the text and a line feed, which reach the host together. */
export function writeLine(text: Text): void {
  writeText(text);
  write(literal("\n"));
}

function holdsLineFeed(text: Text): bool {
  const start = textStart(text);
  let size = textBytes(text);
  while (size > 0 && load<u8>(start + size - 1) != LINE_FEED) size--;
  return size > 0;
}

export function writeText(text: Text): void {
  writeBytes(textStart(text), textBytes(text));
}

export function writeBytes(start: usize, size: usize): void {
  while (size > 0) {
    const count = load<usize>(OUTPUT_COUNT_ADDRESS);
    const part = min(size, usize(OUTPUT_SIZE) - count);
    memory.copy(OUTPUT_ADDRESS + count, start, part);
    store<usize>(OUTPUT_COUNT_ADDRESS, count + part);
    if (count + part == OUTPUT_SIZE) flush();
    start += part;
    size -= part;
  }
}

export function flush(): void {
  let start: usize = OUTPUT_ADDRESS;
  const end = start + load<usize>(OUTPUT_COUNT_ADDRESS);
  // Cleared first, so that a host which stops the module in mid-write does not repeat the text.
  store<usize>(OUTPUT_COUNT_ADDRESS, 0);
  while (start < end) {
    store<usize>(SCRATCH, start);
    store<usize>(SCRATCH, end - start, 4);
    const error = fd_write(destination, SCRATCH, 1, SCRATCH + 8);
    if (error == 0) start += load<usize>(SCRATCH, 8);
    else if (!shouldRetry(error)) return stopWriting(error);
  }
}

/** Whether the program is on its way out because of an error, whose report matters more than lost output. */
export let failing = false;
let exitStatus = 0;

function stopWriting(error: i32): void {
  if (failing) return;
  // The reader has all that it wants, as `head` does.
  if (error == ERROR_PIPE) exit(exitStatus);
  // This is how wasmtime reports a closed pipe. It could also be a failing disk, so the status must not be 0.
  if (error == ERROR_INPUT_OUTPUT && mayBePipe(STANDARD_OUTPUT)) exit(max(exitStatus, 1));
  turnToErrors();
  writeText(literal("Error: cannot write to standard output"));
  fail(error == ERROR_NO_SPACE ? literal(": no space left on device\n") : literal("\n"));
}

/** Flushes standard output, and sends all later writes to standard error. */
export function turnToErrors(): void {
  failing = true;
  flush();
  destination = STANDARD_ERROR;
}

/** Undoes the end of the program, for a host that goes on calling it. */
export function resumeOutput(): void {
  failing = false;
  destination = STANDARD_OUTPUT;
}

/**
 * Writes to standard error and ends the program with status 1.
 * @noreturn
 */
export function fail(text: Text): void {
  if (!failing) turnToErrors();
  writeText(text);
  exit(1);
}

/** @noreturn */
export function exit(code: Int): void {
  exitStatus = i32(code) & 0xff;
  flush();
  proc_exit(exitStatus);
  unreachable();
}

/** The normal end of a program. */
export function finish(): void {
  flush();
}
