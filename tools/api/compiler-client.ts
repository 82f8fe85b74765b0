/**
 * Runs the compiler on a thread of its own. There it has a stack for the deepest program that the parser accepts, it
 * can be stopped, and the memory that Binaryen took is given back when the thread ends.
 */
import type { Worker } from "node:worker_threads";
import type { Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import type { EmbeddedModule } from "../../compiler/index.js";
import type { CompileOptions, Outcome } from "../../compiler/options.js";
import { messageOf } from "../host/failure.js";
import { MEBIBYTE, nextMessage, startWorker } from "../host/node/threads.js";
import type { Inputs } from "./inputs.js";

const COMPILER_STACK_SIZE = 256 * MEBIBYTE;

export type Settings = Omit<CompileOptions, "files">;

interface Outputs {
  wasm: Uint8Array;
  embedded: EmbeddedModule;
  ast: string;
  ir: string;
  explanation: string;
  /** These two give diagnostics alone. */
  check: never;
  proof: never;
}

export type Product = keyof Outputs;

export interface Job<Wanted extends Product = Product> {
  readonly product: Wanted;
  readonly settings: Settings;
  /** Files to take from here instead of from the disk. */
  readonly sources?: ReadonlyMap<string, Uint8Array>;
}

export interface JobResult<Wanted extends Product> extends Outcome<Outputs[Wanted]> {
  /** Missing after an internal error. */
  readonly inputs?: Inputs;
}

export interface ThreadOptions {
  /** Changes V8's flags for the whole process, which suits only a process that compiles once. */
  readonly tuneEngine?: boolean;
  /** Loads the compiler from its bundle. */
  readonly bundled?: boolean;
}

export class CompilerClient {
  #thread: Worker | undefined;
  #previous: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: ThreadOptions = {}) {}

  /** Jobs run one at a time. A fault of the compiler is a diagnostic: the promise rejects only if `signal` aborts. */
  perform<Wanted extends Product>(job: Job<Wanted>, signal?: AbortSignal): Promise<JobResult<Wanted>> {
    const result = this.#previous.then(() => this.#send(job, signal));
    this.#previous = result.catch(() => {});
    return result;
  }

  /** Not needed for the process to exit: an idle thread does not keep it alive. */
  async close(): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    await thread?.terminate();
  }

  async #send<Wanted extends Product>(job: Job<Wanted>, signal?: AbortSignal): Promise<JobResult<Wanted>> {
    signal?.throwIfAborted();
    const thread = (this.#thread ??= startWorker("api/compiler-thread.js", this.options, COMPILER_STACK_SIZE));
    thread.ref();
    try {
      thread.postMessage(job);
      return await nextMessage<JobResult<Wanted>>(thread, signal);
    } catch (error) {
      await this.close();
      signal?.throwIfAborted();
      return { diagnostics: [internalError(error, thread)] };
    } finally {
      thread.unref();
    }
  }
}

function internalError(error: unknown, thread: Worker): Diagnostic {
  const message = `internal compiler error (${messageOf(error)}); this is a bug in aria-wasm`;
  if (!process.env.ARIA_DEBUG) return { severity: "error", message };
  // Binaryen prints its complaints instead of throwing them.
  const printed = [thread.stdout, thread.stderr].map((stream) => String(stream.read() ?? "")).join("");
  return { severity: "error", message, hint: `${error instanceof Error ? error.stack : ""}\n${printed}`.trim() };
}
