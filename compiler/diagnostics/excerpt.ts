/** Prepares a line of source for a terminal, so that marks printed under it line up. */
import type { Span } from "./diagnostic.js";
import { locate } from "./source.js";

export interface Excerpt {
  readonly line: number;
  readonly column: number;
  /** The first line of the span, free of tabs and control characters, and cut to a window if it is very long. */
  readonly text: string;
  /** The terminal cells before the span. */
  readonly indent: number;
  /** The terminal cells that the span takes on this line, at least 1. */
  readonly width: number;
}

/** A line of more UTF-16 units than this is cut down to about as many. */
const WINDOW = 160;
/** How much of a cut line stays before the span. */
const LEAD = 40;
const TAB = "    ";

/** Characters that would move the cursor, recolour the terminal or reorder the line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/gu;
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

export function excerpt({ file, start, end }: Span): Excerpt {
  const { line, column, lineText } = locate(file, start);
  const lineStart = start === 0 ? 0 : file.text.lastIndexOf("\n", start - 1) + 1;
  const markStart = start - lineStart;
  const from = lineText.length > WINDOW ? wholeCharacter(lineText, Math.max(0, markStart - LEAD)) : 0;
  const to = wholeCharacter(lineText, Math.min(lineText.length, from + WINDOW));
  const markEnd = Math.min(end - lineStart, to);

  const before = (from > 0 ? "…" : "") + printable(lineText.slice(from, markStart));
  const marked = printable(lineText.slice(markStart, markEnd));
  const after = printable(lineText.slice(markEnd, to)) + (to < lineText.length ? "…" : "");
  return { line, column, text: before + marked + after, indent: cells(before), width: Math.max(1, cells(marked)) };
}

export function printable(text: string): string {
  return text.replaceAll("\t", TAB).replace(UNPRINTABLE, "\ufffd");
}

/** Moves an offset back if it lies inside a surrogate pair. */
function wholeCharacter(text: string, offset: number): number {
  return offset > 0 && (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset - 1 : offset;
}

function cells(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let count = 0;
  for (const character of text) count += ZERO_WIDTH.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  return count;
}
