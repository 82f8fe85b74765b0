import { realpathSync } from "node:fs";
import { delimiter, resolve, sep } from "node:path";

/** The form that the compiler takes: absolute, with `/`. Links are followed, so a linked script finds its modules. */
export function compilerPath(path: string): string {
  let absolute: string;
  try {
    absolute = realpathSync.native(path);
  } catch {
    absolute = resolve(path);
  }
  return absolute.replaceAll(sep, "/");
}

/** The folders that `ARIA_LIB_DIR` and `ARIA_LIB_DIR_EXTRA` list, in the order in which imports search them. */
export function importFoldersFrom(env: Readonly<Record<string, string | undefined>>): string[] {
  return [env.ARIA_LIB_DIR, env.ARIA_LIB_DIR_EXTRA]
    .flatMap((list) => list?.split(delimiter) ?? [])
    .filter((folder) => folder !== "")
    .map(compilerPath);
}
