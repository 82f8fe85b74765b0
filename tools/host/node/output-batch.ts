/**
 * Output that waits in memory shared by two threads: the program's, which adds to it, and a flusher, which writes it
 * out soon after. That gives the speed of a buffer, while a program that goes on to compute for an hour holds nothing.
 *
 *     | lock | length | errno | ready | bytes ... |
 *
 * `length`, `errno` and the bytes change only under the lock, which is held while writing, so output stays in order.
 */
import { WasiError } from "../wasi/definitions.js";
import { writeAll } from "./blocking-io.js";
import { sleepMilliseconds } from "./clock.js";
import { errnoOf } from "./errors.js";

const [LOCK, LENGTH, ERRNO, READY] = [0, 1, 2, 3];
const [FREE, HELD, CONTENDED] = [0, 1, 2];
const HEADER_SIZE = 16;
const CAPACITY = 64 * 1024;
/** The longest that output waits, in milliseconds: less than a person can notice. */
const FLUSH_DELAY = 10;

export class OutputBatch {
  readonly #state: Int32Array;
  readonly #bytes: Uint8Array;

  constructor(
    readonly fd: number,
    readonly shared = new SharedArrayBuffer(HEADER_SIZE + CAPACITY),
  ) {
    this.#state = new Int32Array(shared, 0, HEADER_SIZE / 4);
    this.#bytes = new Uint8Array(shared, HEADER_SIZE);
  }

  /** Whether a flusher is running. Until then nothing may be left waiting. */
  get served(): boolean {
    return this.#state[READY] !== 0;
  }

  /** Throws if this write or an earlier one failed. */
  add(bytes: Uint8Array): void {
    const state = this.#state;
    this.#lock();
    if (state[LENGTH] + bytes.length > CAPACITY) this.#drain();
    const length = state[LENGTH];
    if (bytes.length > CAPACITY) {
      this.#write(bytes);
    } else {
      this.#bytes.set(bytes, length);
      state[LENGTH] = length + bytes.length;
    }
    const errno = state[ERRNO];
    this.#unlock();
    if (length === 0) Atomics.notify(state, LENGTH);
    if (errno !== 0) throw new WasiError(errno);
  }

  /** Gives the number of the first error that any write met, or zero. */
  flush(): number {
    this.#lock();
    this.#drain();
    this.#unlock();
    return this.#state[ERRNO];
  }

  /** The flusher's whole life. */
  serve(): never {
    Atomics.store(this.#state, READY, 1);
    for (;;) {
      Atomics.wait(this.#state, LENGTH, 0);
      sleepMilliseconds(FLUSH_DELAY);
      this.flush();
    }
  }

  #drain(): void {
    if (this.#state[LENGTH] === 0) return;
    this.#write(this.#bytes.subarray(0, this.#state[LENGTH]));
    this.#state[LENGTH] = 0;
  }

  #write(bytes: Uint8Array): void {
    try {
      if (this.#state[ERRNO] === 0) writeAll(this.fd, bytes);
    } catch (error) {
      this.#state[ERRNO] = errnoOf(error);
    }
  }

  #lock(): void {
    if (Atomics.compareExchange(this.#state, LOCK, FREE, HELD) === FREE) return;
    while (Atomics.exchange(this.#state, LOCK, CONTENDED) !== FREE) Atomics.wait(this.#state, LOCK, CONTENDED);
  }

  #unlock(): void {
    if (Atomics.exchange(this.#state, LOCK, FREE) === CONTENDED) Atomics.notify(this.#state, LOCK);
  }
}
