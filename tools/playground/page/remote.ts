/** The page's side of workers/serve.ts. */
import type { Printed, Reply, Request } from "../workers/protocol.js";

type ArgumentOf<Call> = Call extends (argument: infer Argument) => unknown ? Argument : never;
type ResultOf<Call> = Call extends (argument: never) => infer Result ? Result : never;

/** Calls run one at a time. A worker that fails or is stopped is ended, and the next call starts another. */
export class Remote<Calls> {
  #worker: Worker | undefined;
  #previous: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly start: () => Worker,
    private readonly onPrinted?: (printed: Printed) => void,
  ) {}

  /** Rejects as soon as `signal` aborts, also while the call waits for its turn. */
  call<Name extends keyof Calls & string>(
    name: Name,
    argument: ArgumentOf<Calls[Name]>,
    signal?: AbortSignal,
  ): Promise<ResultOf<Calls[Name]>> {
    const result = this.#previous.then(() => this.#send({ name, argument }, signal));
    this.#previous = result.catch(() => {});
    return abortable(result, signal) as Promise<ResultOf<Calls[Name]>>;
  }

  close(): void {
    if (this.#worker === undefined) return;
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#worker = undefined;
  }

  async #send(request: Request, signal: AbortSignal | undefined): Promise<unknown> {
    signal?.throwIfAborted();
    const worker = (this.#worker ??= this.start());
    const answer = new Promise((resolve, reject) => {
      worker.onerror = (event) => reject(new Error(event.message ?? "cannot load a part of the playground"));
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        switch (data.kind) {
          case "result":
            return resolve(data.value);
          case "failure":
            return reject(new Error(data.message));
          case "printed":
            return this.onPrinted?.(data.printed);
        }
      };
      worker.postMessage(request);
    });
    try {
      return await abortable(answer, signal);
    } catch (error) {
      this.close();
      throw error;
    }
  }
}

function abortable<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  return new Promise((resolve, reject) => {
    signal?.addEventListener("abort", () => reject(signal.reason));
    work.then(resolve, reject);
  });
}
