/** Diagnostics in the form that Vite shows in its terminal and its overlay. */
import { existsSync } from "node:fs";
import { posix } from "node:path";
import type { Rollup } from "vite";
import type { Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import { excerpt, printable } from "../../compiler/diagnostics/excerpt.js";

/** The overlay leaves out a frame that is not drawn with `|` and `^`, so the command's own layout will not do. */
function frameOf({ severity, message, span, hint }: Diagnostic): string {
  const lines = [`${severity === "error" ? "Error" : "Warning"}: ${printable(message)}`];
  if (span !== undefined) {
    const { line, column, text, indent, width } = excerpt(span);
    const margin = " ".repeat(String(line).length);
    lines.push(`${printable(span.file.path)}:${line}:${column}`, `${line} | ${text}`);
    lines.push(`${margin} | ${" ".repeat(indent)}${"^".repeat(width)}`);
  }
  if (hint !== undefined) lines.push(`Hint: ${printable(hint)}`);
  return `${lines.join("\n")}\n`;
}

/** The first error gives the heading and the place. The frame has every diagnostic. */
export function toLog(diagnostics: readonly Diagnostic[], entry: string, files: readonly string[]): Rollup.RollupError {
  const { message, span } = diagnostics.find(({ severity }) => severity === "error") ?? diagnostics[0];
  // The plugin's own stack would tell the user nothing.
  const log = { message: printable(message), id: entry, frame: diagnostics.map(frameOf).join("\n"), stack: "" };
  if (span === undefined) return log;
  // A source is named from the main program's folder, or else from its import folder. The library's are not in `files`.
  const { path } = span.file;
  const near = posix.join(posix.dirname(entry), path);
  const candidates = [...files.filter((one) => one === near), ...files.filter((one) => one.endsWith(`/${path}`))];
  const file = candidates.find(existsSync);
  if (file === undefined) return log;
  const { line, column } = excerpt(span);
  return { ...log, id: file, loc: { file, line, column } };
}
