/** Splits a source into tokens. The longest token wins, and a line end is a token too. */
import type { SourceFile } from "../../diagnostics/diagnostic.js";

// prettier-ignore
export const KEYWORDS = [
  "true", "false", "nil", "let", "var", "func", "do", "end", "if", "then", "else", "for", "in", "is", "as", "return",
  "switch", "case", "default", "break", "continue", "module", "import",
] as const;

/** Each comes before those that it starts with. */
// prettier-ignore
const SYMBOLS = [
  "...", "**", "==", "!=", "<=", ">=", "<<", ">>", "&&", "||", "|>", "+=", "-=", "*=", "/=", "->", "=>", "..",
  "+", "-", "*", "/", "%", "<", ">", "&", "|", "~", "!", "=", "?", ":", ".", ",", "(", ")", "[", "]", "_",
] as const;

export type TokenKind =
  | (typeof KEYWORDS)[number]
  | (typeof SYMBOLS)[number]
  | "name"
  | "int"
  | "float"
  | "string"
  | "line end"
  | "file end"
  // A character that starts no token, or a string or comment that is never closed.
  | "invalid";

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly start: number;
}

const KEYWORD_KINDS: ReadonlyMap<string, TokenKind> = new Map(KEYWORDS.map((keyword) => [keyword, keyword]));

const NAME = /[A-Za-z][\w?!]*/y;
const LIBRARY_NAME = /(?:__)?[A-Za-z][\w?!]*/y;
const FLOAT = /\d[\d_]*(?:\.\d[\d_]*(?:e-?\d[\d_]*)?|e-?\d[\d_]*)/y;
const INT = /0x[\da-fA-F]+|0o[0-7]+|0b[01]+|\d[\d_]*/y;

/** The last token is the file's end. With `library`, names may also start with `__`. */
export function tokenize({ text }: SourceFile, library: boolean): Token[] {
  const tokens: Token[] = [];
  for (let start = skipBlanks(text, 0); start < text.length;) {
    const [kind, end] = scan(text, start, library ? LIBRARY_NAME : NAME);
    tokens.push({ kind, text: text.slice(start, end), start });
    start = skipBlanks(text, end);
  }
  tokens.push({ kind: "file end", text: "", start: text.length });
  return tokens;
}

function skipBlanks(text: string, offset: number): number {
  for (;;) {
    const character = text[offset];
    if (character === " " || character === "\t" || character === "\r") {
      offset++;
    } else if (text.startsWith("//", offset)) {
      const lineEnd = text.indexOf("\n", offset);
      offset = lineEnd < 0 ? text.length : lineEnd;
    } else {
      const close = text.startsWith("/*", offset) ? text.indexOf("*/", offset + 2) : -1;
      if (close < 0) return offset;
      offset = close + 2;
    }
  }
}

/** The kind of the token at `start`, and where it ends. */
function scan(text: string, start: number, name: RegExp): [TokenKind, number] {
  const endOf = (pattern: RegExp): number | undefined => {
    pattern.lastIndex = start;
    return pattern.test(text) ? pattern.lastIndex : undefined;
  };
  if (text[start] === "\n") return ["line end", start + 1];
  if (text[start] === '"') return scanString(text, start);
  if (text.startsWith("/*", start)) return ["invalid", text.length];
  let end = endOf(name);
  if (end !== undefined) return [KEYWORD_KINDS.get(text.slice(start, end)) ?? "name", end];
  if ((end = endOf(FLOAT)) !== undefined) return ["float", end];
  if ((end = endOf(INT)) !== undefined) return ["int", end];
  const symbol = SYMBOLS.find((candidate) => text.startsWith(candidate, start));
  if (symbol !== undefined) return [symbol, start + symbol.length];
  return ["invalid", start + ((text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1)];
}

function scanString(text: string, start: number): [TokenKind, number] {
  for (let offset = start + 1; offset < text.length; offset += text[offset] === "\\" ? 2 : 1) {
    if (text[offset] === '"') return ["string", offset + 1];
  }
  return ["invalid", text.length];
}
