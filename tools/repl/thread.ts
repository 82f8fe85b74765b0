/** The entry of the thread that compiles and runs the inputs. It has the deep stack, and leaves the main thread free. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Failure } from "../host/failure.js";
import { writeAll } from "../host/node/blocking-io.js";
import { reasonOf } from "../host/node/errors.js";
import { BatchedOutput, isTerminal } from "../host/node/streams.js";
import { WasiError } from "../host/wasi/definitions.js";
import type { OutputStream } from "../host/wasi/system.js";
import { Interruption } from "./interruption.js";
import type { Answer, Request, ThreadData } from "./messages.js";
import { Repl } from "./repl.js";
import { StandardInput } from "./standard-input.js";

const LINE_FEED = 0x0a;

const { settings, shared, interactive } = workerData as ThreadData;
const port = parentPort as MessagePort;
const interruption = new Interruption(shared);
const stdin = new StandardInput(isTerminal(0), interruption);
const output = new BatchedOutput(1);
let atLineStart = true;

function tracked(terminal: boolean, write: OutputStream["write"]): OutputStream {
  return {
    terminal,
    eager: true,
    write(bytes) {
      write(bytes);
      if (bytes.length > 0) atLineStart = bytes.at(-1) === LINE_FEED;
    },
  };
}

const repl = new Repl(settings, {
  stdin: {
    terminal: stdin.terminal,
    read(into) {
      const size = stdin.read(into);
      // The terminal has echoed it.
      if (size > 0) atLineStart = into[size - 1] === LINE_FEED;
      return size;
    },
  },
  stdout: tracked(output.terminal, (bytes) => output.write(bytes)),
  stderr: tracked(isTerminal(2), (bytes) => writeAll(2, bytes)),
  env: process.env,
  interruption,
  flush: () => output.flush(),
});

function serve(request: Request): void {
  switch (request.kind) {
    case "line": {
      const answer = repl.takeLine(request.line, request.next);
      // The prompt would wipe out an unfinished line.
      if (!atLineStart) writeAll(1, Uint8Array.of(LINE_FEED));
      atLineStart = true;
      return port.postMessage(answer);
    }
    case "complete":
      return port.postMessage(repl.complete(request.line));
    case "drop":
      return repl.dropInput();
  }
}

/** One step at a time, so that a request has to wait for one at most. */
function rehearseWhileIdle(): void {
  setImmediate(() => repl.rehearse() && rehearseWhileIdle());
}

function runPiped(): Answer {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  for (let number = 1; ; number++) {
    let line: string | undefined;
    try {
      const bytes = stdin.takeLine();
      line = bytes && decoder.decode(bytes).replace(/\r$/, "");
    } catch (error) {
      const reason = error instanceof WasiError ? reasonOf(error) : `line ${number} is not valid UTF-8`;
      throw new Failure(`cannot read standard input: ${reason}`);
    }
    const answer = line === undefined ? repl.finishInput() : repl.takeLine(line, stdin.peekLine());
    if (answer.kind === "exit") return answer;
    if (line === undefined) return { kind: "exit", status: 0 };
  }
}

if (interactive) {
  port.on("message", serve);
  rehearseWhileIdle();
} else {
  port.postMessage(runPiped());
}
