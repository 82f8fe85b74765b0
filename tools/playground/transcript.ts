/** The end of a program's output, in bounded memory. */
import type { Stream } from "../host/browser.js";

export interface Piece {
  readonly stream: Stream;
  readonly text: string;
}

/** As much as a browser lays out without a pause that one would notice. */
export const KEPT_CHARACTERS = 100_000;
export const KEPT_LINES = 2000;

export class Transcript {
  /** Neighbours are of different streams. */
  #pieces: Piece[] = [];
  #length = 0;
  #cut = false;

  get isEmpty(): boolean {
    return this.#length === 0;
  }

  add({ stream, text }: Piece): void {
    const before = this.#pieces.at(-1)?.stream === stream ? this.#pieces.pop()!.text : "";
    this.#pieces.push({ stream, text: before + text });
    this.#length += text.length;
    // Trimming copies all that is kept, so it waits until there is as much to drop.
    if (this.#length > 2 * KEPT_CHARACTERS) this.#trim();
  }

  /** Drops all so far, because what came next was lost. */
  cut(): void {
    this.#pieces = [];
    this.#length = 0;
    this.#cut = true;
  }

  read(): { readonly pieces: readonly Piece[]; readonly cut: boolean } {
    this.#trim();
    return { pieces: [...this.#pieces], cut: this.#cut };
  }

  #trim(): void {
    const kept: Piece[] = [];
    let [length, lines] = [0, 0];
    for (const { stream, text } of this.#pieces.toReversed()) {
      let start = text.length;
      for (; start > 0 && length < KEPT_CHARACTERS; start--, length++) {
        if (text[start - 1] === "\n" && ++lines > KEPT_LINES) break;
      }
      kept.push({ stream, text: text.slice(start).replace(/^\p{Surrogate}/u, "") });
      if (start > 0) break;
    }
    this.#cut ||= length < this.#length;
    this.#pieces = kept.reverse();
    this.#length = length;
  }
}
