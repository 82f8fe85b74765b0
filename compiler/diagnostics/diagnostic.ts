/** One file of source. `text` has no byte-order mark, and its lines end in LF. */
export interface SourceFile {
  /** The name that reports show. */
  readonly path: string;
  readonly text: string;
}

/** The UTF-16 offsets `start` up to, but not including, `end` in a file's text. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly message: string;
  /** Missing when the fault lies at no place in a source, as for a file that cannot be read. */
  readonly span?: Span;
  /** A way forward, such as the name that was probably meant. */
  readonly hint?: string;
}
