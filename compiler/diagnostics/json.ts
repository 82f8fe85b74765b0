/** Diagnostics as data for editors. */
import type { Diagnostic } from "./diagnostic.js";
import { locate } from "./source.js";

/** Lines and columns count from 1, columns in code points, and the end is just after the last character. */
export interface JsonDiagnostic {
  readonly severity: Diagnostic["severity"];
  readonly message: string;
  readonly hint?: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly endLine?: number;
  readonly endColumn?: number;
}

export function describeAsJson({ severity, message, hint, span }: Diagnostic): JsonDiagnostic {
  if (span === undefined) return { severity, message, hint };
  const { line, column } = locate(span.file, span.start);
  const end = locate(span.file, span.end);
  return { severity, message, hint, file: span.file.path, line, column, endLine: end.line, endColumn: end.column };
}
