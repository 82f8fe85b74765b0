/**
 * The one place that lays out diagnostics:
 *
 *     Error: there is no 'else if'
 *         ╭─[sign.aria:3:7]
 *         │
 *       3 │     } else if x < 0 {
 *         │       ───┬───
 *         │          ╰───── here
 *         │
 *         │ Hint: write 'elsif'
 *     ────╯
 */
import type { Diagnostic } from "./diagnostic.js";
import { excerpt, printable } from "./excerpt.js";

export interface RenderOptions {
  /** Whether to use the escape codes of a terminal. */
  readonly colour: boolean;
}

const STYLES = { error: "1;31", warning: "1;33", frame: "2", hint: "36" } as const;

/** Each report ends in a line end, and a blank line separates two. */
export function renderDiagnostics(diagnostics: readonly Diagnostic[], options: RenderOptions): string {
  return diagnostics.map((diagnostic) => `${reportLines(diagnostic, options).join("\n")}\n`).join("\n");
}

function reportLines({ severity, message, span, hint }: Diagnostic, { colour }: RenderOptions): string[] {
  const paint = (style: keyof typeof STYLES, text: string): string =>
    colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  const heading = `${paint(severity, severity === "error" ? "Error:" : "Warning:")} ${printable(message)}`;
  const advice = hint === undefined ? undefined : `${paint("hint", "Hint:")} ${printable(hint)}`;
  if (span === undefined) return advice === undefined ? [heading] : [heading, advice];

  const { line, column, text, indent, width } = excerpt(span);
  const number = ` ${String(line).padStart(2)} `;
  const margin = " ".repeat(number.length);
  const bar = margin + paint("frame", "│");
  const left = Math.floor(width / 2);
  const right = width - left - 1;
  return [
    heading,
    `${margin}${paint("frame", "╭─[")}${printable(span.file.path)}:${line}:${column}${paint("frame", "]")}`,
    bar,
    `${paint("frame", `${number}│`)} ${text}`.trimEnd(),
    `${bar} ${" ".repeat(indent)}${paint(severity, `${"─".repeat(left)}┬${"─".repeat(right)}`)}`,
    `${bar} ${" ".repeat(indent + left)}${paint(severity, `╰${"─".repeat(right + 2)}`)} here`,
    ...(advice === undefined ? [] : [bar, `${bar} ${advice}`]),
    paint("frame", `${"─".repeat(margin.length)}╯`),
  ];
}
