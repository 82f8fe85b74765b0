/** Shows diagnostics in the editor and as a list. */
import type { Diagnostic } from "../../../compiler/diagnostics/diagnostic.js";
import { locate } from "../../../compiler/diagnostics/source.js";
import { elements, make } from "./dom.js";
import type { Editor } from "./editor.js";

export function showProblems(editor: Editor, diagnostics: readonly Diagnostic[]): void {
  editor.mark(diagnostics);
  const { problems, problemCount } = elements;
  problemCount.textContent = diagnostics.length === 0 ? "" : String(diagnostics.length);
  problemCount.className = diagnostics.some(({ severity }) => severity === "error") ? "error" : "warning";
  problems.replaceChildren(...diagnostics.map((diagnostic) => entryFor(editor, diagnostic)));
}

function entryFor(editor: Editor, { severity, message, hint, span }: Diagnostic): HTMLElement {
  const entry = make("button", "problem", make("b", severity, severity === "error" ? "Error" : "Warning"));
  if (span !== undefined) {
    const { line, column } = locate(span.file, span.start);
    entry.append(" ", make("span", "place", `${span.file.path}:${line}:${column}`));
  }
  entry.append(make("span", "message", message));
  if (hint !== undefined) entry.append(make("span", "hint", `Hint: ${hint}`));
  if (editor.holds(span)) entry.addEventListener("click", () => editor.select(span));
  return entry;
}
