/** The pane that shows the end of what a program has printed. */
import { Transcript } from "../transcript.js";
import type { Printed } from "../workers/protocol.js";
import { make } from "./dom.js";

const REDRAW_MILLISECONDS = 50;
/** How near the bottom, in pixels, a reader must be for the pane to follow new output. */
const FOLLOWING_DISTANCE = 30;

export class Output {
  #transcript = new Transcript();
  #redraw: number | undefined;
  #pause = REDRAW_MILLISECONDS;

  constructor(private readonly pane: HTMLElement) {}

  clear(): void {
    this.#transcript = new Transcript();
    this.draw();
  }

  add({ pieces, cut }: Printed): void {
    if (cut) this.#transcript.cut();
    for (const piece of pieces) this.#transcript.add(piece);
    this.#redraw ??= window.setTimeout(() => this.draw(), this.#pause);
  }

  addError(text: string): void {
    this.add({ pieces: [{ stream: "stderr", text }], cut: false });
  }

  draw(): void {
    clearTimeout(this.#redraw);
    this.#redraw = undefined;
    const { pane } = this;
    const start = performance.now();
    const following = pane.scrollHeight - pane.scrollTop - pane.clientHeight < FOLLOWING_DISTANCE;
    const { pieces, cut } = this.#transcript.read();
    pane.replaceChildren(
      ...(cut ? [make("span", "note", "Earlier output is not shown.\n")] : []),
      ...pieces.map(({ stream, text }) => make("span", stream, text)),
    );
    const height = pane.scrollHeight;
    if (following) pane.scrollTop = height;
    // Reading the height has laid the text out. However slow that was, most of the time stays free for the Stop button.
    this.#pause = Math.max(REDRAW_MILLISECONDS, 3 * (performance.now() - start));
  }
}
