/** What the command itself prints. */
import { Failure } from "../host/failure.js";
import { writeAll } from "../host/node/blocking-io.js";
import { errnoOf, reasonOf } from "../host/node/errors.js";
import { isTerminal } from "../host/node/streams.js";
import { Errno } from "../host/wasi/definitions.js";

export const EXIT_SUCCESS = 0;
export const EXIT_FAILURE = 1;
export const EXIT_USAGE = 2;

/** Text for standard error, in both of the forms that it may need. */
export interface Report {
  readonly plain: string;
  readonly coloured: string;
}

export function printReport({ plain, coloured }: Report): void {
  if (plain !== "") printToStandardError(isTerminal(2) && !process.env.NO_COLOR ? coloured : plain);
}

export function printError(message: string): void {
  printToStandardError(`aria: ${message}\n`);
}

export function printToStandardError(text: string): void {
  try {
    writeAll(2, Buffer.from(text));
  } catch {
    // There is nowhere left to report it.
  }
}

/** A reader that has gone, as `head` does, is no error. */
export function printToStandardOutput(content: string | Uint8Array): void {
  try {
    writeAll(1, typeof content === "string" ? Buffer.from(content) : content);
  } catch (error) {
    if (errnoOf(error) !== Errno.PIPE) throw new Failure(`cannot write to standard output: ${reasonOf(error)}`);
  }
}
