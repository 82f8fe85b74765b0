/** What passes between the main thread, which has the terminal and the signals, and the thread that runs inputs. */

export interface Settings {
  /** The name of a front end. */
  readonly language: string;
  readonly stackSize: number;
  /** For the stack and the heap. */
  readonly maxMemory?: number;
  readonly stress?: boolean;
  readonly verify?: boolean;
}

export interface ThreadData {
  readonly settings: Settings;
  /** Of the `Interruption`. */
  readonly shared: SharedArrayBuffer;
  /** Otherwise the thread reads standard input itself, and sends one `exit` when it is done. */
  readonly interactive: boolean;
}

/** Each but `drop` gets one reply. */
export type Request =
  | { readonly kind: "line"; readonly line: string; readonly next: string | undefined }
  | { readonly kind: "complete"; readonly line: string }
  | { readonly kind: "drop" };

/** The reply to a line. `more` asks for the rest of its input. */
export type Answer =
  { readonly kind: "ready" | "more" | "interrupted" } | { readonly kind: "exit"; readonly status: number };

export interface Suggestions {
  readonly prefix: string;
  /** Each starts with the prefix. */
  readonly words: readonly string[];
}
