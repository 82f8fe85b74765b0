/** The entry of the thread that writes out an `OutputBatch`. */
import { workerData } from "node:worker_threads";
import { OutputBatch } from "./output-batch.js";

const { fd, shared } = workerData as Pick<OutputBatch, "fd" | "shared">;
new OutputBatch(fd, shared).serve();
