/** Smaller variants of a program, made by cutting its text along its syntax tree. */
import type { Span } from "../../compiler/diagnostics/diagnostic.js";
import { parseModule } from "./reference/evaluate.js";

interface Node {
  readonly kind: string;
  readonly span: Span;
}

function isNode(value: object): value is Node {
  return "kind" in value && "span" in value;
}

/** The nearest nodes below any part of a tree. */
function children(part: object): Node[] {
  return Object.entries(part as Record<string, unknown>).flatMap(([key, value]) => {
    if (typeof value !== "object" || value === null || key === "span" || key === "at") return [];
    return isNode(value) ? [value] : children(value);
  });
}

/** Large cuts come first. Many variants do not parse, or never end: the caller has to check. */
export function* smallerPrograms(source: string): Generator<string> {
  const replace = ({ start, end }: Pick<Span, "start" | "end">, text: string): string =>
    source.slice(0, start) + text + source.slice(end);
  const textOf = ({ span }: Node): string => source.slice(span.start, span.end);
  const statements = parseModule(source) ?? [];
  for (let size = statements.length >> 1; size > 1; size >>= 1) {
    for (let end = statements.length; end >= size; end -= size)
      yield replace({ start: statements[end - size].span.start, end: statements[end - 1].span.end }, "");
  }
  for (let level: readonly Node[] = statements; level.length > 0; level = level.flatMap(children)) {
    for (const node of level.toReversed()) {
      const parts = children(node).map(textOf);
      const inner = parts.filter((text) => /[;}]$/.test(text)).join(" ");
      for (const text of new Set(["", inner, ...parts, "0", "true"]))
        if (text.length < textOf(node).length) yield replace(node.span, text);
    }
  }
}
