/** The lines that were entered in earlier sessions. A history that cannot be read or written is simply not kept. */
import { appendFileSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { replaceFile } from "../cli/files.js";

export const HISTORY_SIZE = 1000;
/** People type secrets. */
const PRIVATE = 0o600;

export function historyPath(language: string, env: NodeJS.ProcessEnv): string | undefined {
  if (env.ARIA_HISTORY !== undefined) return env.ARIA_HISTORY || undefined;
  const home = env.HOME && join(env.HOME, ".local/state");
  const base = [env.XDG_STATE_HOME, env.LOCALAPPDATA, home].find((path) => path && isAbsolute(path));
  return base && join(base, "aria-wasm", `history.${language}.txt`);
}

export class History {
  constructor(private readonly path: string | undefined) {}

  /** Newest first. */
  load(): string[] {
    let lines: string[] = [];
    this.attempt((path) => {
      const all = readFileSync(path, "utf8").split("\n").filter(Boolean);
      lines = all.slice(-HISTORY_SIZE);
      if (all.length > 2 * HISTORY_SIZE) replaceFile(path, Buffer.from(`${lines.join("\n")}\n`), PRIVATE);
    });
    return lines.reverse();
  }

  /** At once and by appending, so that neither a crash nor another session loses a line. */
  add(line: string): void {
    if (line.trim() === "") return;
    this.attempt((path) => {
      mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
      appendFileSync(path, `${line}\n`, { mode: PRIVATE });
    });
  }

  private attempt(action: (path: string) => void): void {
    try {
      if (this.path !== undefined) action(this.path);
    } catch {
      // The session goes on without.
    }
  }
}
