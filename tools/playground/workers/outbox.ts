/**
 * Paces the messages that carry a program's output, so that a flood cannot bury the page under them.
 *
 * A running program never lets its worker's timers fire, so a print that is held back may wait for ever. Each is
 * therefore sent at once while there is credit, which only a flood uses up. Prints then gather, and the oldest drop
 * out, until time has brought more credit.
 */
import { type Piece, Transcript } from "../transcript.js";
import type { Printed } from "./protocol.js";

/** A message costs 1, and 1 more for this many characters. */
const CHARACTERS_PER_CREDIT = 500;
const MOST_CREDIT = 5000;
const CREDIT_PER_MILLISECOND = 1;

export class Outbox {
  #waiting = new Transcript();
  #credit = MOST_CREDIT;
  #creditedAt: number;

  constructor(
    private readonly send: (printed: Printed) => void,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.#creditedAt = now();
  }

  print(piece: Piece): void {
    this.#waiting.add(piece);
    this.offer();
  }

  /** Sends what waits, if there is credit. */
  offer(): void {
    const time = this.now();
    this.#credit = Math.min(this.#credit + (time - this.#creditedAt) * CREDIT_PER_MILLISECOND, MOST_CREDIT);
    this.#creditedAt = time;
    if (this.#credit > 0) this.flush();
  }

  flush(): void {
    if (this.#waiting.isEmpty) return;
    const printed = this.#waiting.read();
    this.#waiting = new Transcript();
    this.#credit -= printed.pieces.reduce((cost, { text }) => cost + 1 + text.length / CHARACTERS_PER_CREDIT, 0);
    this.send(printed);
  }
}
