/** The services that are one call to the operating system. */
import { chmodSync, readFileSync, statSync } from "node:fs";
import { errnoOf } from "../node/errors.js";
import { Errno } from "../wasi/definitions.js";
import type { System } from "../wasi/system.js";
import type { Field } from "./bridge.js";

const KILLED_BY_SIGNAL = -1;

export function runCommand(command: string, env: System["env"], cwd: string | undefined): Field[] {
  const shell = env.SHELL ?? "/bin/sh";
  if (shell === "") return ["error", String(Errno.NOENT)];
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  const child = spawnSync(shell, ["-c", command], { env, cwd, stdio: ["ignore", "pipe", "pipe"], maxBuffer: Infinity });
  if (child.error !== undefined) return ["error", String(errnoOf(child.error))];
  return ["ok", String(child.status ?? KILLED_BY_SIGNAL), child.stdout, child.stderr];
}

export function platform(): Field[] | undefined {
  if (process.platform === "linux") return ["linux", process.getBuiltinModule("node:os").release() || "unknown"];
  return process.platform === "darwin" ? ["macos", macVersion()] : undefined;
}

function macVersion(): string {
  const settings = attempt(() => readFileSync("/System/Library/CoreServices/SystemVersion.plist", "utf8"));
  return settings?.match(/<key>ProductVersion<\/key>\s*<string>([^<]+)</)?.[1] ?? "unknown";
}

/** A file system that keeps no birth times reports zero. */
export function birthTime(path: string): Field[] | undefined {
  const time = attempt(() => statSync(path, { bigint: true }).birthtimeMs);
  return time ? [String(time)] : undefined;
}

export function copyPermissions(from: string, to: string): Field[] | undefined {
  return attempt(() => {
    // A copy to a device must not change who may use the device.
    if (statSync(to).isFile()) chmodSync(to, statSync(from).mode & 0o7777);
    return [];
  });
}

/** For calls whose failure only means that the answer is not available. */
export function attempt<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
