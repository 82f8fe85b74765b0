/** The values of number and string tokens. */
import type { Of } from "../ast.js";
import type { Cursor } from "./cursor.js";
import type { Token } from "./lexer.js";

const LARGEST_INT = 2n ** 63n - 1n;

// prettier-ignore
const ESCAPES: Readonly<Record<string, string | undefined>> = {
  "\\": "\\", '"': '"', n: "\n", t: "\t", r: "\r", a: "\x07", b: "\b", f: "\f", v: "\v",
};

export function readNumber(cursor: Cursor, token: Token): Of<"literal"> {
  const span = cursor.span(token);
  const text = token.text.replaceAll("_", "");
  if (token.kind === "float") {
    if (Number(text) === Infinity) cursor.report(span, "this number is too large for a Float");
    return { kind: "literal", span, text, value: Number(text) };
  }
  const octal = /^0\d/.test(text);
  if (octal && /[89]/.test(text)) {
    cursor.fail(span, "a number that starts with 0 is octal, and cannot have an 8 or a 9", "leave out the leading 0");
  }
  const value = BigInt(octal ? `0o${text}` : text);
  if (value > LARGEST_INT) cursor.report(span, "this number is too large for an Int", `the largest is ${LARGEST_INT}`);
  return { kind: "literal", span, text, value };
}

export function readString(cursor: Cursor, token: Token): Of<"literal"> & { readonly value: string } {
  const text = token.text.slice(1, -1);
  const value = text.replace(/\\(.)/gsu, (escape: string, letter: string, offset: number) => {
    const meaning = ESCAPES[letter];
    if (meaning === undefined) {
      const start = token.start + 1 + offset;
      const span = { file: cursor.file, start, end: start + escape.length };
      cursor.report(span, "this is not an escape sequence", "write '\\\\' for a backslash");
    }
    return meaning ?? escape;
  });
  return { kind: "literal", span: cursor.span(token), text, value };
}
