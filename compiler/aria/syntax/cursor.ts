/** The state that all parts of the parser share: the current token, the errors so far, and how deep it is. */
import type { Diagnostic, SourceFile, Span } from "../../diagnostics/diagnostic.js";
import { lineNumber } from "../../diagnostics/source.js";
import type { Name } from "../ast.js";
import { splitWord } from "./lexer.js";
import { MAX_ERRORS, MAX_NESTING } from "../../limits.js";
import { describeToken, guessHint, recogniseMistake } from "./mistakes.js";
import type { Punctuation, Token } from "./token.js";

/** Unwinds to the nearest place that recovers. The error itself has been recorded by then. */
class ParseFailure extends Error {}

export class Cursor {
  token: Token;
  previous: Token;
  readonly diagnostics: Diagnostic[] = [];
  /** Whether `break` and `continue` have a loop to belong to. */
  inLoop = false;
  /** Whether the text may end where a `;` is due. */
  lastSemicolonOptional = false;
  /** The most suffixes on a path through what has been parsed of the current chain. */
  suffixes = 0;
  /** Set inside `wouldParse`, where nothing is reported and the inside of every block is skipped. */
  speculating = false;
  /** The offset from which the rest of the file was given up, if it was. */
  abandonedAt: number | undefined;
  /** What looking ahead has found out about a token, so that no stretch is scanned twice. */
  readonly lookahead = new Map<Token, boolean>();
  private depth = 0;
  /** One object serves for every failure, since making an Error costs a stack trace. */
  private readonly failure = new ParseFailure();

  constructor(
    readonly file: SourceFile,
    first: Token,
    private readonly library: boolean,
    /** The lines that the lexer found fault with. A parse error there is most likely a consequence. */
    private readonly faultyLines: ReadonlySet<number>,
    /** The first syntax error from this line on is the last, because a quote has gone astray. */
    private readonly spoiltLine: number,
  ) {
    this.token = this.previous = first;
  }

  at(kind: Token["kind"]): boolean {
    return this.token.kind === kind;
  }

  advance(): Token {
    this.previous = this.token;
    this.token = this.token.next;
    return this.previous;
  }

  /** Steps over a token, or over the whole group that it opens. */
  skip(): void {
    if (this.token.isOpener && this.token.partner !== undefined) this.token = this.token.partner;
    this.advance();
  }

  accept(kind: Punctuation): boolean {
    if (this.token.kind !== kind) return false;
    this.advance();
    return true;
  }

  expect(kind: Punctuation, hint?: string): Token {
    return this.token.kind === kind ? this.advance() : this.unexpected(`'${kind}'`, hint);
  }

  /** Keywords need no boundary after them, so this also holds for `funcmain`. */
  atKeyword(keyword: string): boolean {
    return this.token.isWord && this.token.text.startsWith(keyword);
  }

  acceptKeyword(keyword: string): boolean {
    if (!this.atKeyword(keyword)) return false;
    if (this.token.text !== keyword) this.token = splitWord(this.file, this.token, keyword);
    this.advance();
    return true;
  }

  expectKeyword(keyword: string, hint?: string): void {
    if (!this.acceptKeyword(keyword)) this.unexpected(`'${keyword}'`, hint);
  }

  expectName(what = "a name", hint?: string): Name {
    const { token } = this;
    if (token.kind === "reserved") {
      const message = `'${token.text}' is a reserved word and cannot be used as a name`;
      // At the start of a line it more likely begins the next statement.
      if (!token.startsLine) this.fail(this.spanOf(token), message, `choose another name, such as '${token.text}_'`);
    }
    if (token.kind !== "name") this.unexpected(what, hint);
    const span = this.spanOf(this.advance());
    if (!this.library && token.text.startsWith("__")) {
      this.report(span, `a name cannot start with two underscores: '${token.text}'`, "use one underscore at most");
    }
    return { text: token.text, span };
  }

  /** Takes the bracket that closes `opener`. `expected` names all that could have stood here. */
  expectCloser(opener: Token, expected: string, hint?: string): void {
    if (this.token === opener.partner && !this.token.isMissing) {
      this.advance();
      return;
    }
    const wrongCloser = this.token.isCloser && this.token.partner === undefined;
    const unclosed = opener.partner === undefined || opener.partner.isMissing;
    if (unclosed && !wrongCloser && recogniseMistake(this.previous, this.token) === undefined) {
      this.reportUnclosed(opener);
      throw this.failure;
    }
    this.unexpected(expected, hint);
  }

  /** A `;` that is missing at the end of a line or block is reported and taken as read. */
  expectSemicolon(): void {
    if (this.accept(";") || (this.lastSemicolonOptional && this.at("end"))) return;
    const { token, previous } = this;
    const ended = token.kind === "end" || token.kind === "}" || (token.startsLine && token.isWord);
    if (!ended || this.speculating || recogniseMistake(previous, token) !== undefined) this.unexpected("';'");
    const span = { file: this.file, start: previous.end, end: previous.end };
    this.reportSyntax(
      span,
      `expected ';' after ${describeToken(previous)}`,
      "every statement without a block ends in ';'",
    );
  }

  spanOf(token: Token): Span {
    return { file: this.file, start: token.start, end: token.end };
  }

  /** From the start of a token or span to the end of the last token taken. */
  spanFrom(first: { readonly start: number }): Span {
    return { file: this.file, start: first.start, end: this.previous.end };
  }

  /** Goes one level deeper, until `leave`. */
  enter(): void {
    if (++this.depth <= MAX_NESTING) return;
    const message = `blocks and expressions are nested more than ${MAX_NESTING} deep here`;
    this.abandon(this.spanOf(this.token), message, "move the inner parts into functions or variables");
  }

  leave(): void {
    this.depth--;
  }

  /** Records an error that does not keep the parser from going on. */
  report(span: Span, message: string, hint?: string): void {
    if (this.speculating || this.abandonedAt !== undefined) return;
    this.diagnostics.push({ severity: "error", message, span, hint });
    if (this.diagnostics.length > MAX_ERRORS) this.abandonedAt = span.start;
  }

  reportUnclosed(opener: Token): void {
    if (this.speculating) return;
    const closer = opener.kind === "(" ? ")" : opener.kind === "[" ? "]" : "}";
    const line = lineNumber(this.file, (opener.partner ?? this.previous).end);
    const hint = `a '${closer}' seems to be missing ${closer === "}" ? "after" : "on"} line ${line}`;
    this.reportSyntax(this.spanOf(opener), `this '${opener.text}' is never closed`, hint);
  }

  fail(span: Span, message: string, hint?: string): never {
    this.reportSyntax(span, message, hint);
    throw this.failure;
  }

  unexpected(expected: string, hint?: string): never {
    if (this.speculating) throw this.failure;
    const { token, previous, file } = this;
    const mistake = recogniseMistake(previous, token);
    if (mistake !== undefined) {
      const span = { file, start: mistake.start, end: mistake.end };
      if (mistake.spoilsRest === true) this.abandon(span, mistake.message, mistake.hint);
      this.fail(span, mistake.message, mistake.hint);
    }
    if (token.isMissing && token.partner !== undefined) {
      this.reportUnclosed(token.partner);
      throw this.failure;
    }
    const span = token.kind === "end" ? { file, start: previous.end, end: previous.end } : this.spanOf(token);
    this.fail(span, `expected ${expected}, but found ${describeToken(token)}`, hint ?? guessHint(previous, token));
  }

  /** Runs a part of the parser and says whether it got through. After a failure the cursor is at the faulty token. */
  succeeds(parse: () => unknown): boolean {
    const { depth, inLoop, suffixes } = this;
    try {
      parse();
      return true;
    } catch (thrown) {
      if (!(thrown instanceof ParseFailure)) throw thrown;
      this.depth = depth;
      this.inLoop = inLoop;
      this.suffixes = suffixes;
      return false;
    }
  }

  /** Tries a reading and takes it back. Blocks are skipped, so that nested statements are never tried repeatedly. */
  wouldParse(parse: () => unknown): boolean {
    const { token, previous, speculating, suffixes } = this;
    this.speculating = true;
    const parsed = this.succeeds(parse);
    if (this.abandonedAt !== undefined) throw this.failure;
    this.token = token;
    this.previous = previous;
    this.speculating = speculating;
    this.suffixes = suffixes;
    return parsed;
  }

  private reportSyntax(span: Span, message: string, hint: string | undefined): void {
    if (this.speculating) return;
    const line = lineNumber(this.file, span.start);
    const repeated = this.diagnostics.at(-1)?.span?.start === span.start;
    if (!repeated && !this.faultyLines.has(line)) this.report(span, message, hint);
    if (line >= this.spoiltLine) this.abandonedAt ??= span.end;
  }

  /** Gives up the rest of the file. No other reading would fare better, so this ends a speculation too. */
  private abandon(span: Span, message: string, hint: string | undefined): never {
    this.speculating = false;
    this.report(span, message, hint);
    this.abandonedAt ??= span.start;
    throw this.failure;
  }
}
