import { memoryInput, MemoryOutput } from "../../dist/tools/host/node/streams.js";
import { Interruption } from "../../dist/tools/repl/interruption.js";
import { Repl } from "../../dist/tools/repl/repl.js";

/** What the main thread's stack can be trusted with. */
const STACK_SIZE = 256 * 1024;

/**
 * A REPL on this thread, with its streams in memory. Printing `stop!` stands for pressing Ctrl-C. `enter` takes lines
 * and gives what they wrote, with the kind of the last answer.
 */
export function startRepl({ cwd, input = "", ...settings } = {}) {
  const interruption = new Interruption();
  const written = {};
  const stream = (name) => ({
    terminal: false,
    eager: true,
    write(bytes) {
      if (Buffer.from(bytes).toString() === "stop!\n") interruption.request();
      else written[name].write(bytes);
    },
  });
  const repl = new Repl(
    { language: "aria", stackSize: STACK_SIZE, ...settings },
    {
      stdin: memoryInput(Buffer.from(input)),
      stdout: stream("stdout"),
      stderr: stream("stderr"),
      env: {},
      cwd,
      interruption,
      flush() {},
    },
  );
  function enter(...lines) {
    Object.assign(written, { stdout: new MemoryOutput(), stderr: new MemoryOutput() });
    const answers = lines.map((line, at) => repl.takeLine(line, lines[at + 1]));
    return { ...answers.at(-1), stdout: written.stdout.text(), stderr: written.stderr.text() };
  }
  return {
    repl,
    enter,
    /** The output of lines that must not fail. */
    output(...lines) {
      const { stdout, stderr } = enter(...lines);
      if (stderr !== "") throw new Error(stderr);
      return stdout;
    },
    /** The first line of the report of lines that must fail. */
    error: (...lines) => enter(...lines).stderr.split("\n")[0],
    complete: (line) => repl.complete(line).words,
  };
}
