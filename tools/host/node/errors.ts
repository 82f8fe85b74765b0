/** Node's system errors, as WASI numbers and as words. */
import { getSystemErrorMap } from "node:util";
import { messageOf } from "../failure.js";
import { Errno, WasiError } from "../wasi/definitions.js";

const ERRNO_BY_NAME: Readonly<Record<string, number | undefined>> = Errno;

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** The WASI number of an error that Node threw; `IO` if it has none. */
export function errnoOf(error: unknown): number {
  return error instanceof WasiError ? error.errno : (ERRNO_BY_NAME[codeOf(error)?.slice(1) ?? ""] ?? Errno.IO);
}

/** Runs a call of `node:fs`, and throws its failure as a `WasiError`. */
export function systemCall<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw codeOf(error) === undefined ? error : new WasiError(errnoOf(error));
  }
}

/** The reason alone, such as `no such file or directory`. */
export function reasonOf(error: unknown): string {
  const code = error instanceof WasiError ? error.message : codeOf(error);
  if (code === "EISDIR") return "it is a folder";
  return [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1] ?? messageOf(error);
}
