// prettier-ignore
export const PUNCTUATION = [
  "(", ")", "[", "]", "{", "}", ",", ";", ":", "::", ".", "...", "?", "!", "@", "=>",
  "+", "-", "*", "/", "%", "<<", ">>", "&", "|", "^", "&&", "||", "==", "!=", "<", "<=", ">", ">=",
  "=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=",
] as const;

export type Punctuation = (typeof PUNCTUATION)[number];

/** A contextual keyword is a `name`. An `invalid` token is a stray character, or a string that never ends. */
export type TokenKind = Punctuation | "name" | "reserved" | "int" | "float" | "string" | "invalid" | "end";

/** Tokens form a linked list, so that a word such as `funcmain` can be split without disturbing the rest. */
export class Token {
  /** The `end` token is its own successor. */
  next: Token = this;
  /** For a bracket, the other one of its pair. Every `{` has one, if need be a `}` of no width. */
  partner: Token | undefined = undefined;

  constructor(
    readonly kind: TokenKind,
    readonly text: string,
    readonly start: number,
    readonly end: number,
    /** How many blanks precede the token if it is the first of its line, and otherwise -1. */
    readonly indentation: number,
  ) {}

  get startsLine(): boolean {
    return this.indentation >= 0;
  }

  /** Whether no blank lies between this token and the next. */
  get touchesNext(): boolean {
    return this.end === this.next.start;
  }

  /** Whether this is a `}` that the source lacks. */
  get isMissing(): boolean {
    return this.kind === "}" && this.start === this.end;
  }

  get isUnclosedString(): boolean {
    return this.kind === "invalid" && (this.text[0] === '"' || this.text[0] === "'");
  }

  get isWord(): boolean {
    return this.kind === "name" || this.kind === "reserved";
  }

  get isNumber(): boolean {
    return this.kind === "int" || this.kind === "float";
  }

  get isOpener(): boolean {
    return this.kind === "(" || this.kind === "[" || this.kind === "{";
  }

  get isCloser(): boolean {
    return this.kind === ")" || this.kind === "]" || this.kind === "}";
  }

  /** The next token, or for an opening bracket the one after its group. */
  get nextSibling(): Token {
    return this.isOpener && this.partner !== undefined ? this.partner.next : this.next;
  }
}
