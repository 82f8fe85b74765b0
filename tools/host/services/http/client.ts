/** Makes HTTP block. Node's client needs an event loop, so it runs on a thread of its own while the caller sleeps. */
import type { MessagePort, Worker } from "node:worker_threads";
import { startWorker } from "../../node/threads.js";
import type { System } from "../../wasi/system.js";
import type { Field } from "../bridge.js";

export interface HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body: string;
  /** Milliseconds for the whole exchange, redirects included. */
  readonly timeout: number;
  /** For the proxy variables. */
  readonly env: System["env"];
}

/** The thread posts its reply to `port`, and then sets `answered`. */
export interface Call {
  readonly request: HttpRequest;
  readonly port: MessagePort;
  readonly answered: Int32Array;
}

/** The thread keeps to the time-out itself. This much longer, it must have died, which a sleeping caller cannot hear. */
const GRACE_MILLISECONDS = 30_000;
const WAKING_MILLISECONDS = 100;

/** Started on first use. It does not keep the process alive. */
let thread: Worker | undefined;

/** `whileWaiting` is called every so often, and can give up the request by throwing. */
export function sendRequest(request: HttpRequest, whileWaiting?: () => void): Field[] {
  if (thread === undefined) {
    thread = startWorker("host/services/http/thread.js", undefined);
    thread.on("error", () => (thread = undefined)).unref();
  }
  const { MessageChannel, receiveMessageOnPort } = process.getBuiltinModule("node:worker_threads");
  const { port1: replies, port2: port } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  thread.postMessage({ request, port, answered } satisfies Call, [port]);
  const deadline = performance.now() + request.timeout + GRACE_MILLISECONDS;
  try {
    while (Atomics.wait(answered, 0, 0, WAKING_MILLISECONDS) === "timed-out" && performance.now() < deadline) {
      whileWaiting?.();
    }
    return (receiveMessageOnPort(replies)?.message as Field[] | undefined) ?? ["unreachable"];
  } finally {
    replies.close();
  }
}
