/** A request to stop the running input, which the main thread makes and the thread that runs it looks for. */

/** Unwinds the input. No wasm code can catch it. */
export class Interrupted extends Error {}

const State = { idle: 0, running: 1, stopping: 2 } as const;

export class Interruption {
  private readonly state: Int32Array;

  /** Each thread makes its own around the same memory. */
  constructor(readonly shared = new SharedArrayBuffer(4)) {
    this.state = new Int32Array(shared);
  }

  /** False if no input is running, or if it has been asked before. */
  request(): boolean {
    const before = Atomics.compareExchange(this.state, 0, State.running, State.stopping);
    Atomics.notify(this.state, 0);
    return before === State.running;
  }

  get requested(): boolean {
    return Atomics.load(this.state, 0) === State.stopping;
  }

  /** Keeps a request that was made since the last `end`. */
  begin(): void {
    Atomics.compareExchange(this.state, 0, State.idle, State.running);
  }

  end(): void {
    Atomics.store(this.state, 0, State.idle);
  }

  check(): void {
    if (this.requested) throw new Interrupted();
  }

  sleep(milliseconds: number): void {
    this.check();
    Atomics.wait(this.state, 0, Atomics.load(this.state, 0) === State.idle ? State.idle : State.running, milliseconds);
    this.check();
  }
}
