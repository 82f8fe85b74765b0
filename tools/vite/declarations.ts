/** Keeps `NAME.aria.d.ts`, where TypeScript looks for the types of `./NAME.aria`, up to date. */
import { writeFileSync } from "node:fs";
import { readIfPresent } from "../api/inputs.js";
import { isGenerated } from "../embed/generate.js";
import { messageOf } from "../host/failure.js";

/** Gives the reason if the file cannot be written. An installed package is left as it is. */
export function writeDeclarations(source: string, text: string): string | undefined {
  if (source.includes("/node_modules/")) return undefined;
  const path = `${source}.d.ts`;
  const present = readIfPresent(path);
  const before = present && new TextDecoder().decode(present);
  if (before === text) return undefined;
  if (before !== undefined && !isGenerated(before)) return `refusing to overwrite ${path}, which aria did not write`;
  try {
    writeFileSync(path, text);
    return undefined;
  } catch (error) {
    return `cannot write ${path} (${messageOf(error)})`;
  }
}
