import type { Diagnostic, SourceFile } from "../../diagnostics/diagnostic.js";
import { describeCharacter } from "./mistakes.js";
import { PUNCTUATION, Token, type Punctuation, type TokenKind } from "./token.js";

const RESERVED = new Set("assert else elsif extension if include match return throw while".split(" "));

const ASCII_NAME = /[\w$]+/y;
const NAME = /[\p{XID_Start}\p{Emoji_Presentation}_$][\p{XID_Continue}\p{Emoji_Presentation}$]*/uy;
const FLOAT = /\d+\.\d+(?:[eE][+-]?\d+)?f?/y;
const INT = /0x[\da-fA-F]+(?:_[\da-fA-F]+)*|0b[01]+(?:_[01]+)*|0o[0-7]+(?:_[0-7]+)*|\d+(?:_\d+)*/y;
const FOREIGN_BLANKS = /[\v\f\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u2060\u3000\ufeff]+/y;
const FOREIGN_STRING = /[“”„][^“”"\n]*[“”"]?|[‘’][^‘’'\n]*[‘’']?|`[^`\n]*`?/y;
const FOREIGN_COMMENT = /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)/y;

/** The marks that start with each character, the longest first. */
const MARKS = new Map<string, Punctuation[]>();
for (const mark of PUNCTUATION.toSorted((a, b) => b.length - a.length)) {
  MARKS.set(mark[0], [...(MARKS.get(mark[0]) ?? []), mark]);
}

/**
 * Reads tokens from an offset on. The blanks, quotes and comments of other languages are reported and then read as
 * what they were meant to be. Any other fault becomes an `invalid` token, which the parser reports if it gets there.
 */
export class Lexer {
  readonly diagnostics: Diagnostic[] = [];
  private readonly text: string;
  /** Where the current line starts, as long as it has had no token, and otherwise -1. */
  private lineStart: number;

  constructor(
    private readonly file: SourceFile,
    private offset = 0,
  ) {
    this.text = file.text;
    this.lineStart = offset === 0 ? 0 : -1;
  }

  /** Reads all that remains and returns the first token. */
  readAll(): Token {
    const first = this.read();
    for (let last = first; last.kind !== "end"; last = last.next) last.next = this.read();
    return first;
  }

  read(): Token {
    this.skipBlanks();
    const { text, offset } = this;
    if (offset >= text.length) return this.take("end", offset);
    const character = text[offset];
    const marks = MARKS.get(character);
    if (marks !== undefined) {
      for (const mark of marks) if (text.startsWith(mark, offset)) return this.take(mark, offset + mark.length);
    }
    if (character === '"' || character === "'") {
      const close = text.indexOf(character, offset + 1);
      return close < 0 ? this.take("invalid", text.length) : this.take("string", close + 1);
    }
    if (character >= "0" && character <= "9") {
      const floatEnd = this.endOf(FLOAT);
      return floatEnd > offset ? this.take("float", floatEnd) : this.take("int", this.endOf(INT));
    }
    // Compiling the Unicode pattern takes longer than reading most files, so it waits until it is needed.
    let end = this.endOf(ASCII_NAME);
    if (text.charCodeAt(end) > 0x7f) end = this.endOf(NAME);
    if (end > offset) return this.take(RESERVED.has(text.slice(offset, end)) ? "reserved" : "name", end);
    return this.readForeign();
  }

  private readForeign(): Token {
    const end = this.endOf(FOREIGN_STRING);
    if (end === this.offset) return this.take("invalid", end + ((this.text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1));
    const quote = describeCharacter(this.text[this.offset]);
    this.report(end, `${quote} cannot start a string`, `use straight quotes: "text" or 'text'`);
    return this.take("string", end);
  }

  private skipBlanks(): void {
    const { text } = this;
    while (this.offset < text.length) {
      const character = text[this.offset];
      if (character === " " || character === "\t" || character === "\r") {
        this.offset++;
      } else if (character === "\n") {
        this.lineStart = ++this.offset;
      } else if (character === "#") {
        const lineEnd = text.indexOf("\n", this.offset);
        this.offset = lineEnd < 0 ? text.length : lineEnd;
      } else if (!this.skipForeign(character)) {
        return;
      }
    }
  }

  private skipForeign(character: string): boolean {
    const comment = character === "/";
    if (!comment && character > " " && character <= "~") return false;
    const end = this.endOf(comment ? FOREIGN_COMMENT : FOREIGN_BLANKS);
    if (end === this.offset) return false;
    if (comment) {
      const mark = this.text.slice(this.offset, this.offset + 2);
      this.report(
        this.offset + 2,
        `'${mark}' does not start a comment`,
        "a comment runs from '#' to the end of its line",
      );
    } else {
      this.report(end, `${describeCharacter(character)} is not allowed here`, "replace it with an ordinary space");
    }
    this.offset = end;
    return true;
  }

  /** Where a match of the sticky pattern ends, or the current offset if there is none. */
  private endOf(pattern: RegExp): number {
    pattern.lastIndex = this.offset;
    return pattern.test(this.text) ? pattern.lastIndex : this.offset;
  }

  private take(kind: TokenKind, end: number): Token {
    const start = this.offset;
    const token = new Token(
      kind,
      this.text.slice(start, end),
      start,
      end,
      this.lineStart < 0 ? -1 : start - this.lineStart,
    );
    this.offset = end;
    this.lineStart = -1;
    return token;
  }

  private report(end: number, message: string, hint: string): void {
    this.diagnostics.push({ severity: "error", message, span: { file: this.file, start: this.offset, end }, hint });
  }
}

/**
 * Reads a word again as a keyword and whatever follows it, and returns the keyword. The new tokens lead back into the
 * list, which may take several: `if1.5` was read as `if1`, `.` and `5`.
 */
export function splitWord(file: SourceFile, word: Token, keyword: string): Token {
  const head = new Token("reserved", keyword, word.start, word.start + keyword.length, word.indentation);
  const lexer = new Lexer(file, head.end);
  let last = head;
  let original = word;
  while (last.end !== original.end) {
    if (last.end < original.end) last = last.next = lexer.read();
    else original = original.next;
  }
  last.next = original.next;
  return head;
}
