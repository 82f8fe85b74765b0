/** The parser's place among the tokens, its errors, and how it finds its feet after one. */
import { describeCharacter } from "../../aria/syntax/mistakes.js";
import { MAX_ERRORS, MAX_NESTING, MAX_SUFFIXES } from "../../limits.js";
import type { Diagnostic, SourceFile, Span } from "../../diagnostics/diagnostic.js";
import type { Name } from "../ast.js";
import { type Token, tokenize, type TokenKind } from "./lexer.js";

/** `a[i] += v` holds its index twice, so such assignments inside an index double the tree at each level. */
const MOST_REREADINGS = 16;

/** Abandons the current statement. */
class Stumble extends Error {}
/** Abandons the file. */
class Surrender extends Error {}

export const BLOCK_OPENERS: readonly TokenKind[] = ["if", "switch", "for", "func", "module"];
/** A line that starts with one of these is taken for a new statement, even if a bracket is still open. */
const STATEMENT_STARTS: readonly TokenKind[] = ["let", "var", "return", "import", "case", "default", "else"];

const FOREIGN_CHARACTERS: Readonly<Record<string, string | undefined>> = {
  ";": "statements need no separator",
  "{": "a block ends with 'end', and a dictionary is written [key => value]",
  "}": "a block ends with 'end', and a dictionary is written [key => value]",
  "'": 'a string is written in double quotes: "text"',
  "#": "a comment starts with '//'",
  "^": "'**' raises to a power",
};

export class Cursor {
  readonly diagnostics: Diagnostic[] = [];
  position = 0;
  /** Whether `break` and `continue` have a loop to act on. */
  inLoop = false;
  private readonly tokens: readonly Token[];
  private readonly reported = new Set<number>();
  private nesting = 0;
  /** The most suffixes on a path through what the innermost `nested` call has read so far. */
  private height = 0;
  /** Once this is set, the `end`s that are missing were probably skipped. */
  private skippedToEnd = false;
  private rereadable: number;

  constructor(
    readonly file: SourceFile,
    library: boolean,
  ) {
    this.tokens = tokenize(file, library);
    this.rereadable = MOST_REREADINGS * this.tokens.length;
  }

  get token(): Token {
    return this.tokens[this.position];
  }

  at(...kinds: readonly TokenKind[]): boolean {
    return kinds.includes(this.token.kind);
  }

  /** Stays at the file's end. */
  advance(): Token {
    const { token } = this;
    if (token.kind !== "file end") this.position++;
    return token;
  }

  accept(...kinds: readonly TokenKind[]): boolean {
    const found = this.at(...kinds);
    if (found) this.advance();
    return found;
  }

  expect(kind: TokenKind, wanted = `'${kind}'`, hint?: string): Token {
    return this.at(kind) ? this.advance() : this.unexpected(wanted, hint);
  }

  name(wanted: string): Name {
    return this.nameOf(this.expect("name", wanted));
  }

  nameOf(token: Token): Name {
    return { text: token.text, span: this.span(token) };
  }

  span({ start, text }: Token): Span {
    return { file: this.file, start, end: start + text.length };
  }

  /** Records an error after which parsing can simply go on. */
  report(span: Span, message: string, hint?: string): void {
    if (this.skippedToEnd || this.reported.has(span.start)) return;
    this.reported.add(span.start);
    this.diagnostics.push({ severity: "error", message, span, hint });
    if (this.diagnostics.length >= MAX_ERRORS) throw new Surrender();
  }

  fail(span: Span, message: string, hint?: string): never {
    this.report(span, message, hint);
    throw new Stumble();
  }

  unexpected(wanted: string, hint?: string): never {
    const { token } = this;
    const span = this.span(token);
    if (token.kind === "invalid") {
      const opening = /^(?:"|\/\*)/.exec(token.text)?.[0];
      if (opening === undefined) {
        this.fail(span, `${describeCharacter(token.text)} is not allowed here`, FOREIGN_CHARACTERS[token.text]);
      }
      const what = opening === '"' ? "string" : "comment";
      this.fail({ ...span, end: span.start + opening.length }, `this ${what} is never closed`);
    }
    hint ??= token.kind === "line end" ? "an expression cannot go on in the next line" : undefined;
    this.fail(span, `expected ${wanted}, but found ${describe(token)}`, hint);
  }

  nested<T>(parse: () => T): T {
    if (this.nesting >= MAX_NESTING) this.surrender(`this is nested more than ${MAX_NESTING} levels deep`);
    const beside = this.height;
    this.height = 0;
    this.nesting++;
    try {
      return parse();
    } finally {
      this.nesting--;
      this.height = Math.max(this.height, beside);
    }
  }

  /** Notes that a call, subscript, pipe or the like has been wrapped around the operand. */
  countSuffix(): void {
    if (++this.height > MAX_SUFFIXES) this.surrender(`this is a chain of more than ${MAX_SUFFIXES} operations`);
  }

  /** Parses the tokens from `start` on once more, for a second copy of their tree. */
  reread<T>(start: number, parse: () => T): T {
    const { position } = this;
    this.rereadable -= position - start;
    if (this.rereadable < 0) this.surrender("too many assignments like this one are nested in a subscript");
    this.position = start;
    const copy = parse();
    this.position = position;
    return copy;
  }

  withLoop<T>(inLoop: boolean, parse: () => T): T {
    const outer = this.inLoop;
    this.inLoop = inLoop;
    try {
      return parse();
    } finally {
      this.inLoop = outer;
    }
  }

  /** Gives undefined for a statement with an error, and skips the rest of it. */
  statement<T>(parse: () => T): T | undefined {
    const start = this.position;
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof Stumble)) throw error;
      this.skipStatement(start);
      this.skippedToEnd = this.at("file end");
      return undefined;
    }
  }

  /** Gives undefined if the file had to be abandoned. */
  whole<T>(parse: () => T): T | undefined {
    try {
      return parse();
    } catch (error) {
      if (error instanceof Surrender) return undefined;
      throw error;
    }
  }

  private surrender(message: string): never {
    this.report(this.span(this.token), message, "give a part of it a name of its own");
    throw new Surrender();
  }

  /** Moves to the first line end after the error at which all that the statement opened is closed. */
  private skipStatement(start: number): void {
    const error = Math.max(this.position, start + 1);
    let blocks = 0;
    let brackets = 0;
    for (this.position = start; !this.at("file end"); this.position++) {
      const { kind } = this.token;
      if (blocks <= 0 && this.position >= error) {
        if (kind === "end") return;
        const { kind: next } = this.tokens[this.position + 1];
        if (kind === "line end" && (brackets <= 0 || STATEMENT_STARTS.includes(next))) return;
      }
      if (BLOCK_OPENERS.includes(kind)) blocks++;
      else if (kind === "end") blocks--;
      else if (kind === "(" || kind === "[") brackets++;
      else if (kind === ")" || kind === "]") brackets--;
    }
  }
}

function describe({ kind, text }: Token): string {
  if (kind === "line end") return "the end of the line";
  if (kind === "file end") return "the end of the file";
  if (kind === "string") return "a string";
  return kind === "int" || kind === "float" ? "a number" : `'${text}'`;
}
