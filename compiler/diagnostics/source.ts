/** Turns the content of a file into a SourceFile, and offsets into lines and columns. */
import type { Outcome } from "../options.js";
import type { SourceFile } from "./diagnostic.js";

export interface Location {
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1, in code points. */
  readonly column: number;
  /** Without its line end. */
  readonly lineText: string;
}

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32";

const SAVE_AS_UTF8 = "save the file as UTF-8";

/** Accepts UTF-8 and UTF-16, with or without a byte-order mark, and any of the usual line ends. */
export function decodeSource(path: string, content: Uint8Array | string): Outcome<SourceFile> {
  if (typeof content === "string") return { output: { path, text: normalise(content) }, diagnostics: [] };
  const encoding = detectEncoding(content);
  if (encoding === "utf-32") return undecodable({ path, text: "" }, 0, "this file is in UTF-32", SAVE_AS_UTF8);
  const text = decode(content, encoding, false);
  if (text !== undefined) return { output: { path, text: normalise(text) }, diagnostics: [] };

  const file = { path, text: normalise(new TextDecoder(encoding).decode(content)) };
  const offset = normalise(longestValidStart(content, encoding)).length;
  if (encoding !== "utf-8") return undecodable(file, offset, "this file is not valid UTF-16", SAVE_AS_UTF8);
  if (content.includes(0)) return undecodable({ path, text: "" }, 0, "this file holds binary data, not source text");
  const hint = `it may be in an older encoding such as Latin-1; ${SAVE_AS_UTF8}`;
  return undecodable(file, offset, "this file is not valid UTF-8", hint);
}

function undecodable(file: SourceFile, start: number, message: string, hint?: string): Outcome<SourceFile> {
  const span = { file, start, end: Math.min(start + 1, file.text.length) };
  return { diagnostics: [{ severity: "error", message, span, hint }] };
}

/** Without a byte-order mark, the zero bytes in the first two characters give the encoding away. */
function detectEncoding(bytes: Uint8Array): Encoding {
  const [a, b, c, d] = bytes;
  if (bytes.length >= 4 && ((a === 0xff && b === 0xfe && c + d === 0) || (a + b === 0 && c === 0xfe && d === 0xff))) {
    return "utf-32";
  }
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return "utf-8";
}

/** With `partial`, the bytes may end in the middle of a character. */
function decode(bytes: Uint8Array, encoding: Encoding, partial: boolean): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    return decoder.decode(bytes, { stream: partial });
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

/** A decoder does not say where it failed, so the place is found by bisection. */
function longestValidStart(bytes: Uint8Array, encoding: Encoding): string {
  const valid = countWhile(bytes.length, (index) => decode(bytes.subarray(0, index + 1), encoding, true) !== undefined);
  return decode(bytes.subarray(0, valid), encoding, true) ?? "";
}

/** A lone CR ends a line only in a file without any LF. Elsewhere it is a blank, or a character of a string. */
function normalise(text: string): string {
  const unmarked = text.startsWith("\ufeff") ? text.slice(1) : text;
  return unmarked.replaceAll(unmarked.includes("\n") ? "\r\n" : "\r", "\n");
}

interface LineIndex {
  readonly lineStarts: readonly number[];
  /** The offsets of the characters that take two UTF-16 units. */
  readonly pairs: readonly number[];
}

/** Only a cache: a SourceFile never changes. */
const lineIndexes = new WeakMap<SourceFile, LineIndex>();

function lineIndexOf(file: SourceFile): LineIndex {
  let index = lineIndexes.get(file);
  if (index === undefined) {
    const { text } = file;
    const lineStarts = [0];
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) lineStarts.push(end + 1);
    index = { lineStarts, pairs: Array.from(text.matchAll(/[\ud800-\udbff][\udc00-\udfff]/g), (pair) => pair.index) };
    lineIndexes.set(file, index);
  }
  return index;
}

/** The line of an offset, counted from 1. */
export function lineNumber(file: SourceFile, offset: number): number {
  return countBelow(lineIndexOf(file).lineStarts, offset + 1);
}

/** Takes logarithmic time, after one pass over the file. */
export function locate(file: SourceFile, offset: number): Location {
  const { lineStarts, pairs } = lineIndexOf(file);
  const line = lineNumber(file, offset);
  const start = lineStarts[line - 1];
  const end = line < lineStarts.length ? lineStarts[line] - 1 : file.text.length;
  const column = offset - start - (countBelow(pairs, offset) - countBelow(pairs, start)) + 1;
  return { line, column, lineText: file.text.slice(start, end) };
}

function countBelow(ascending: readonly number[], limit: number): number {
  return countWhile(ascending.length, (index) => ascending[index] < limit);
}

/** How many of the indices below `length` pass a test that holds up to some point and never after it. */
function countWhile(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
