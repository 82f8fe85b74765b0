/** The values of number and string tokens. */

export function isDecimal(text: string): boolean {
  return !/^0[xbo]/.test(text);
}

/** The value of an integer without underscores, perhaps after a `-`, or undefined if it is out of range. */
export function intValue(text: string): bigint | undefined {
  // Converting a huge run of digits takes quadratic time, and none of more than 64 can fit.
  if (text.length > 64 && text.replace(/^-?(?:0[xbo])?0*/, "").length > 64) return undefined;
  const value = BigInt(text);
  const signed = BigInt.asIntN(64, value);
  const bitPattern = text.startsWith("0x") || text.startsWith("0b");
  return value === (bitPattern ? BigInt.asUintN(64, value) : signed) ? signed : undefined;
}

const ESCAPE = /\\(?:[nrt\\]|[xX][^]{0,2}|[uU](?:\{[^}]*\}?)?)/gu;
const SIMPLE_ESCAPES: Readonly<Record<string, string | undefined>> = { n: "\n", r: "\r", t: "\t", "\\": "\\" };

/** The value of a string token. No escape is an error: a malformed one gives nothing, and an unknown one stays. */
export function stringValue(text: string): string {
  const content = text.slice(1, -1);
  return content.includes("\\") ? content.replace(ESCAPE, escapeValue) : content;
}

function escapeValue(escape: string): string {
  const simple = SIMPLE_ESCAPES[escape[1]];
  if (simple !== undefined) return simple;
  const digits = /^\\(?:x([\da-f]{2})|u\{\+?([\da-f]+)\}?)$/i.exec(escape);
  if (digits === null) return "";
  const code = parseInt(digits[1] ?? digits[2], 16);
  const scalar = code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return scalar ? String.fromCodePoint(code) : "";
}
