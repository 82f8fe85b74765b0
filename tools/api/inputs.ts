/** What a compilation depended on, recorded so that a later run can tell whether it would come out the same. */
import { readFileSync, statSync } from "node:fs";

/** In both maps, undefined stands for a file that was looked for and not found. */
export interface Inputs {
  /** The user's files by their content, since an editor or a script can change one without moving its time. */
  readonly sources: Map<string, Uint8Array | undefined>;
  /** The files of the compiler, the runtime and the library by their stamp, since they are many and rarely change. */
  readonly toolchain: Map<string, string | undefined>;
}

export function readIfPresent(path: string): Uint8Array | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Unlike the time of modification, the time of change cannot be set, so installing another build always moves it. */
export function stampOf(path: string): string | undefined {
  try {
    const { ino, size, ctimeMs } = statSync(path);
    return `${ino} ${size} ${ctimeMs}`;
  } catch {
    return undefined;
  }
}

/** `known` has the content of files that were read already, and perhaps cannot be read twice. */
export function areUnchanged(inputs: Inputs, known: ReadonlyMap<string, Uint8Array>): boolean {
  for (const [path, before] of inputs.sources) {
    const now = known.get(path) ?? readIfPresent(path);
    if (now && before ? Buffer.compare(now, before) !== 0 : now !== before) return false;
  }
  for (const [path, stamp] of inputs.toolchain) {
    if (stampOf(path) !== stamp) return false;
  }
  return true;
}
