import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../host/failure.js";
import { reasonOf } from "../host/node/errors.js";

export function readUserFile(path: string): Uint8Array {
  try {
    return fs.readFileSync(path);
  } catch (error) {
    throw new Failure(`cannot read ${path}: ${reasonOf(error)}`);
  }
}

/** Whoever reads `path` sees the whole of the old content or the whole of the new, even if this write fails. */
export function replaceFile(path: string, content: string | Uint8Array, mode?: number): void {
  const temporary = join(dirname(path), `.aria-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    fs.writeFileSync(temporary, content, { flag: "wx", mode });
    fs.renameSync(temporary, path);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

/** Makes missing folders, and writes through a link. A device or a pipe is written to, since it cannot be replaced. */
export function writeUserFile(path: string, content: string | Uint8Array): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing === undefined) {
      fs.mkdirSync(dirname(path), { recursive: true });
      replaceFile(path, content);
    } else if (existing.isFile()) {
      replaceFile(fs.realpathSync.native(path), content, existing.mode);
    } else {
      fs.writeFileSync(path, content);
    }
  } catch (error) {
    throw new Failure(`cannot write ${path}: ${reasonOf(error)}`);
  }
}

/** Also true of two names for one file. */
export function isSameFile(first: string, second: string): boolean {
  try {
    const [a, b] = [fs.statSync(first, { bigint: true }), fs.statSync(second, { bigint: true })];
    return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}
