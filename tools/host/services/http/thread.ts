/** The entry of the thread that client.ts starts. */
import { parentPort } from "node:worker_threads";
import type { Call } from "./client.js";
import { exchange } from "./exchange.js";

async function answer({ request, port, answered }: Call): Promise<void> {
  port.postMessage(await exchange(request));
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}

parentPort?.on("message", (call: Call) => void answer(call));
