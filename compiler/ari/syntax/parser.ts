import type { Diagnostic, SourceFile } from "../../diagnostics/diagnostic.js";
import type { Block } from "../ast.js";
import { parseBlock } from "./blocks.js";
import { Cursor } from "./cursor.js";

export interface Parsed {
  /** Lacks the statements that have errors. */
  readonly body: Block;
  readonly diagnostics: readonly Diagnostic[];
}

/** With `library`, names may start with `__`. */
export function parse(file: SourceFile, { library = false } = {}): Parsed {
  const cursor = new Cursor(file, library);
  const body = cursor.whole(() => parseBlock(cursor)) ?? [];
  const diagnostics = cursor.diagnostics.toSorted((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  return { body, diagnostics };
}
