/** `aria repl`: the part that stays on the main thread. It imports no compiler, so that the prompt appears at once. */
import type { Worker } from "node:worker_threads";
import { printToStandardOutput } from "../cli/terminal.js";
import { DEFAULT_STACK_SIZE, threadStackFor } from "../host/node/launch.js";
import { isTerminal } from "../host/node/streams.js";
import { BUNDLED, startWorker } from "../host/node/threads.js";
import { History, historyPath } from "./history.js";
import { Interruption } from "./interruption.js";
import { LineEditor } from "./line-editor.js";
import type { Answer, Request, Settings, Suggestions, ThreadData } from "./messages.js";

/** Gives the exit status. */
export async function runRepl(
  given: Omit<Settings, "stackSize"> & Partial<Settings>,
  version: string,
): Promise<number> {
  // The shadow stack must leave most of a limited memory to the heap.
  const stackSize = Math.min(given.stackSize ?? DEFAULT_STACK_SIZE, Math.floor((given.maxMemory ?? Infinity) / 4));
  const interactive = isTerminal(0) && isTerminal(1);
  const interruption = new Interruption();
  const data: ThreadData = { settings: { ...given, stackSize }, shared: interruption.shared, interactive };
  const thread = new Thread(
    startWorker(BUNDLED ? "bundle/repl-thread.js" : "repl/thread.js", data, threadStackFor(stackSize)),
  );

  process.on("SIGINT", () => {
    if (interruption.request() || interactive) return;
    // Leaving in the usual way would wait for the thread, which is blocked on the pipe.
    process.removeAllListeners("SIGINT").kill(process.pid, "SIGINT");
  });
  if (!interactive) return (await thread.reply<Extract<Answer, { kind: "exit" }>>()).status;

  printToStandardOutput(`aria-wasm ${version}. Enter :help for help, and :quit or Ctrl-D to leave.\n`);
  const history = new History(historyPath(given.language, process.env));
  const editor = new LineEditor(history, (line) => thread.ask<Suggestions>({ kind: "complete", line }));
  try {
    return await Promise.race([converse(given.language, editor, thread, interruption), thread.failure]);
  } finally {
    editor.close();
  }
}

async function converse(
  language: string,
  editor: LineEditor,
  thread: Thread,
  interruption: Interruption,
): Promise<number> {
  for (let continuing = false; ;) {
    const entry = await editor.read(continuing ? `${".".repeat(language.length)}. ` : `${language}> `);
    if (entry.kind === "end") {
      printToStandardOutput("\n");
      return 0;
    }
    if (entry.kind === "cancel") {
      if (!entry.typed && !continuing) printToStandardOutput("(to leave, enter :quit or press Ctrl-D)\n");
      thread.tell({ kind: "drop" });
      continuing = false;
      continue;
    }
    // From here on Ctrl-C counts, even if the thread is still starting.
    interruption.begin();
    editor.release();
    const answer = await thread.ask<Answer>({ kind: "line", line: entry.line, next: editor.next });
    interruption.end();
    if (answer.kind === "exit") return answer.status;
    if (answer.kind === "interrupted") editor.discardAhead();
    continuing = answer.kind === "more";
  }
}

class Thread {
  /** Rejects if the thread dies. */
  readonly failure: Promise<never>;
  private readonly waiting: ((reply: never) => void)[] = [];

  constructor(private readonly worker: Worker) {
    this.failure = new Promise((_, reject) => worker.on("error", reject));
    worker.on("message", (reply) => this.waiting.shift()?.(reply as never));
  }

  reply<Reply>(): Promise<Reply> {
    return Promise.race([new Promise<Reply>((resolve) => this.waiting.push(resolve)), this.failure]);
  }

  tell(request: Request): void {
    this.worker.postMessage(request);
  }

  ask<Reply>(request: Request): Promise<Reply> {
    this.tell(request);
    return this.reply();
  }
}
