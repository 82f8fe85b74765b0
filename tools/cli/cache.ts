/**
 * The compile cache: one file for each program and set of options, which editing the program replaces.
 *
 * A file is a CRC-32, then an `Entry` in V8's serialisation. Its name is only a hint: an entry is used if it holds the
 * very key that is asked for and all of its inputs are as they were. Files are replaced in one step, so runs need no
 * lock. Whatever goes wrong here is a miss.
 */
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { areUnchanged } from "../api/inputs.js";
import type { Inputs } from "../api/inputs.js";
import { replaceFile } from "./files.js";
import type { Report } from "./terminal.js";

const CHECKSUM_SIZE = 4;
const MOST_BYTES = 128 * 1024 * 1024;
/** Every miss looks at every file, so their number is bounded too. */
const MOST_FILES = 1000;
/** Entries, and what an interrupted write left behind. Nothing else in the folder is ever removed. */
const OWN_FILE = /^[0-9a-f]+\.entry$|^\.aria-.*\.tmp$/;

export interface Compiled {
  readonly module: Uint8Array;
  readonly warnings: Report;
  readonly inputs: Inputs;
}

interface Entry extends Compiled {
  readonly key: string;
}

/** Undefined if the user has no home. */
export function cacheFolder(env: NodeJS.ProcessEnv, platform: NodeJS.Platform): string | undefined {
  if (env.ARIA_CACHE_DIR) return env.ARIA_CACHE_DIR;
  const home = env.HOME && join(env.HOME, platform === "darwin" ? "Library/Caches" : ".cache");
  const base = [env.XDG_CACHE_HOME, env.LOCALAPPDATA, home].find((path) => path && isAbsolute(path));
  return base && join(base, "aria-wasm");
}

export class Cache {
  constructor(
    private readonly folder: string,
    private readonly limits = { bytes: MOST_BYTES, files: MOST_FILES },
  ) {}

  /** `known` has the content of the files that were read already. */
  find(key: string, known: ReadonlyMap<string, Uint8Array>): Compiled | undefined {
    const path = this.#pathOf(key);
    const entry = attempt(() => {
      const content = readFileSync(path);
      const body = content.subarray(CHECKSUM_SIZE);
      if (content.readUInt32LE(0) !== crc32(body)) return undefined;
      const stored = deserialize(body) as Entry;
      return stored.key === key && areUnchanged(stored.inputs, known) ? stored : undefined;
    });
    if (entry !== undefined) attempt(() => utimesSync(path, new Date(), new Date()));
    return entry;
  }

  store(key: string, compiled: Compiled): void {
    attempt(() => {
      const body = serialize({ ...compiled, key } satisfies Entry);
      const checksum = Buffer.alloc(CHECKSUM_SIZE);
      checksum.writeUInt32LE(crc32(body));
      // Entries hold the user's sources.
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      replaceFile(this.#pathOf(key), Buffer.concat([checksum, body]), 0o600);
      this.#evict();
    });
  }

  #pathOf(key: string): string {
    return join(this.folder, `${crc32(key).toString(16)}.entry`);
  }

  /** Keeps the files that were used last. */
  #evict(): void {
    const files = readdirSync(this.folder)
      .filter((name) => OWN_FILE.test(name))
      .flatMap((name) => {
        const path = join(this.folder, name);
        const stats = statSync(path, { throwIfNoEntry: false });
        return stats === undefined ? [] : [{ path, size: stats.size, used: stats.mtimeMs }];
      })
      .sort((first, second) => second.used - first.used);
    let bytes = 0;
    files.forEach(({ path, size }, index) => {
      bytes += size;
      if (bytes > this.limits.bytes || index >= this.limits.files) rmSync(path, { force: true });
    });
  }
}

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
