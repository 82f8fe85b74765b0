/**
 * Reads lines from the terminal with Node's readline, and leaves the terminal in its ordinary mode in between, where a
 * program can read it and Ctrl-C is a signal.
 *
 * Keys reach readline one line at a time, so that pasted text is shown and run as if it had been typed.
 */
import type { Interface } from "node:readline";
import type { PassThrough } from "node:stream";
import { type History, HISTORY_SIZE } from "./history.js";
import type { Suggestions } from "./messages.js";

/** `cancel` is Ctrl-C, and says whether anything had been typed. */
export type Entry =
  | { readonly kind: "line"; readonly line: string }
  | { readonly kind: "cancel"; readonly typed: boolean }
  | { readonly kind: "end" };

const INDENT = "    ";
/** Up to a key after which readline gives up the line. */
const ONE_LINE = /^[^\r\n\x03]*(?:\r\n?|[\n\x03])?/; // eslint-disable-line no-control-regex

export class LineEditor {
  private readonly keys: PassThrough;
  private readonly readline: Interface;
  /** Keys that readline has not seen yet. */
  private ahead = "";
  private completing = false;
  private ended = false;
  private deliver: ((entry: Entry) => void) | undefined;

  constructor(history: History, complete: (line: string) => Promise<Suggestions>) {
    const { stdin, stdout } = process;
    this.keys = new (process.getBuiltinModule("node:stream").PassThrough)();
    // Readline switches the mode of its input around Ctrl-Z.
    const input = Object.assign(this.keys, { setRawMode: (raw: boolean) => stdin.isTTY && stdin.setRawMode(raw) });
    this.readline = process.getBuiltinModule("node:readline").createInterface({
      input,
      output: stdout,
      terminal: true,
      history: history.load(),
      historySize: HISTORY_SIZE,
      crlfDelay: 0,
      completer: (line: string, done: (error: null, result: [string[], string]) => void) => {
        if (line.trim() === "") return done(null, [[INDENT], ""]);
        this.completing = true;
        void complete(line).then(({ words, prefix }) => {
          done(null, [[...words], prefix]);
          this.completing = false;
          this.feed();
        });
      },
    });
    this.readline.on("line", (line) => {
      history.add(line);
      this.finish({ kind: "line", line });
    });
    this.readline.on("SIGINT", () => this.cancel());
    this.readline.on("SIGCONT", () => this.readline.resume());
    this.readline.on("close", () => {
      this.ended = true;
      this.finish({ kind: "end" });
    });
    stdin.setEncoding("utf8");
    stdin.on("data", (text: string) => {
      this.ahead += text;
      this.feed();
    });
    for (const event of ["end", "error"]) stdin.on(event, () => this.readline.close());
  }

  /** The line after the last one read, as far as it has been pasted or typed ahead. */
  get next(): string {
    return ONE_LINE.exec(this.ahead)?.[0] ?? "";
  }

  read(prompt: string): Promise<Entry> {
    if (this.ended) return Promise.resolve({ kind: "end" });
    return new Promise((resolve) => {
      this.deliver = resolve;
      process.stdin.setRawMode(true).resume();
      this.readline.setPrompt(prompt);
      this.readline.prompt();
      this.feed();
    });
  }

  /** Hands the terminal to the program, until the next `read`. */
  release(): void {
    process.stdin.setRawMode(false).pause();
  }

  /** Forgets what was pasted or typed ahead. */
  discardAhead(): void {
    this.ahead = "";
  }

  close(): void {
    this.readline.close();
  }

  private feed(): void {
    const { next } = this;
    if (this.deliver === undefined || this.completing || next === "") return;
    this.ahead = this.ahead.slice(next.length);
    // A tab in the middle of a burst of keys was pasted, and readline takes it as text.
    this.keys.write(next.replace(/\r\n?$/, "\n"));
  }

  private cancel(): void {
    const typed = this.readline.line !== "";
    this.readline.write(null, { ctrl: true, name: "e" });
    process.stdout.write("^C\n");
    // This clears the line without drawing, which would wipe out what was typed.
    Object.assign(this.readline, { line: "", cursor: 0, prevRows: 0, historyIndex: -1 });
    this.finish({ kind: "cancel", typed });
  }

  private finish(entry: Entry): void {
    const { deliver } = this;
    this.deliver = undefined;
    deliver?.(entry);
  }
}
