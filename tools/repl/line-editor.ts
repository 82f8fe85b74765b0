/**
 * Reads lines from the terminal with Node's readline, and leaves the terminal in its ordinary mode in between, where a
 * program can read it and Ctrl-C is a signal.
 *
 * Keys reach readline only while a line is wanted, so that pasted text is shown and run as if it had been typed.
 */
import type { Interface } from "node:readline";
import type { Readable } from "node:stream";
import { type History, HISTORY_SIZE } from "./history.js";
import type { Suggestions } from "./messages.js";

/** `cancel` is Ctrl-C, and says whether anything had been typed. */
export type Entry =
  | { readonly kind: "line"; readonly line: string }
  | { readonly kind: "cancel"; readonly typed: boolean }
  | { readonly kind: "end" };

const INDENT = "    ";
/** Tabs with more text right after them were pasted. Readline takes them as text if they come in one piece with it. */
const PLAIN_TEXT = /^[\t\P{Cc}]*\P{Cc}/u;
/** An escape sequence, a line end, or any other key. */
const ONE_KEY = /^(?:\p{Cc}(?<![\t\r\n])[[O][\d;]*[~A-Z]|\r\n|[^])/u;

export class LineEditor {
  private readonly keys: Readable;
  private readonly readline: Interface;
  /** Keys that readline has not seen yet. */
  private ahead = "";
  private completing = false;
  private ended = false;
  private deliver: ((entry: Entry) => void) | undefined;

  constructor(history: History, complete: (line: string) => Promise<Suggestions>) {
    const { stdin, stdout } = process;
    this.keys = new (process.getBuiltinModule("node:stream").Readable)({ read() {} });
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
    return this.ahead.split(/[\r\n]/, 1)[0];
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
    while (this.deliver !== undefined && !this.completing && this.ahead !== "") {
      const text = PLAIN_TEXT.exec(this.ahead)?.[0];
      const piece = text ?? (ONE_KEY.exec(this.ahead) as string[])[0];
      this.ahead = this.ahead.slice(piece.length);
      // Node 20 puts several characters that come at once at the end of the line, wherever the cursor is.
      const inserted = text !== undefined && this.readline.cursor < this.readline.line.length;
      const keys = inserted ? [...text.replaceAll("\t", INDENT)] : [piece.replace(/\r\n?/, "\n")];
      for (const key of keys) this.keys.emit("data", key);
    }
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
