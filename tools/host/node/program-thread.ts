/** The entry of a thread that runs one program. */
import { parentPort, workerData } from "node:worker_threads";
import { runProgram } from "./program.js";
import type { Program } from "./program.js";

// A rejection reaches the thread's owner as its `error` event.
void runProgram(workerData as Program).then((result) => parentPort?.postMessage(result));
