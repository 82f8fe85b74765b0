import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { findProgram } from "../../dist/tools/conformance/processes.js";
import { History, HISTORY_SIZE, historyPath } from "../../dist/tools/repl/history.js";
import { aria, ARIA_COMMAND, temporaryFolder } from "../support/index.js";

/** Gives the child, and a way to send it text and wait for a pattern in what it writes from then on. */
function converse(t, command, args, env) {
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  t.teardown(() => child.kill("SIGKILL"));
  let written = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => child.emit("written", (written += text)));
  }
  child.on("close", () => child.emit("written", written, true));
  async function send(text, pattern) {
    written = "";
    if (text !== "") child.stdin.write(text);
    while (!pattern.test(written)) {
      const [, closed] = await once(child, "written");
      if (closed) break;
    }
    t.regex(written, pattern);
  }
  return { child, send };
}

test.serial("piped input prints only values and output, and shares its lines with readln", async (t) => {
  const lines = ["val name = readln('')", "Ada", "1 / 0", "if false { }", "else { println(name); }"];
  const deep = ["func down(n) = n == 0 ? 0 : 1 + down(n - 1)", "down(100000)", "down(-1)", "name.len()", "[1,"];
  const input = `\ufeff${[...lines, ...deep].join("\r\n")}`;
  const { status, stdout, stderr } = await aria(temporaryFolder(t), [], { input });
  t.deepEqual([status, stdout], [0, "Ada\n100000\n3\n"]);
  t.deepEqual(stderr.match(/(?<=^Error: ).*/gm), ["division by zero", "stack overflow", "this '[' is never closed"]);
});

test.serial("--lang picks the language, and bad usage or bytes get a clear error", async (t) => {
  const folder = temporaryFolder(t);
  const input = Buffer.concat([Buffer.from("let a = [1, 2]\nEnum.size(a)\n"), Buffer.of(0xff)]);
  t.deepEqual(await aria(folder, ["repl", "--lang", "ari"], { input }), {
    status: 1,
    stdout: "2\n",
    stderr: "aria: cannot read standard input: line 3 is not valid UTF-8\n",
  });
  t.like(await aria(folder, ["repl", "--lang", "lisp"]), { status: 2, stdout: "" });
});

test.serial("SIGINT stops a piped input, and exit gives the status", async (t) => {
  const { child, send } = converse(t, process.execPath, [ARIA_COMMAND, "repl", "--max-memory", "32M"]);
  await send("val n = 0; while true { n += 1; if n == 9 { println('looping'); } }\n", /looping/);
  child.kill("SIGINT");
  await send("n >= 9\n", /true/);
  await send("func hog() { val l = []; while true { l.append(1); } }\nhog()\n", /out of memory/);
  child.stdin.write("exit(7)\n");
  t.deepEqual(await once(child, "close"), [7, null]);
});

// Linux's `script` runs a command on a new terminal.
const testOnTerminal = process.platform === "linux" && findProgram("script") ? test.serial : test.serial.skip;

testOnTerminal("a terminal has prompts, editing, completion, history, readln and Ctrl-C", async (t) => {
  const history = join(temporaryFolder(t, { history: "40 + 2\n" }), "history");
  const command = `stty cols 80; exec '${process.execPath}' '${ARIA_COMMAND}'`;
  const env = { ARIA_HISTORY: history, TERM: "xterm", SHELL: "/bin/sh" };
  const { child, send } = converse(t, "script", ["-qec", command, "/dev/null"], env);
  await send("", /aria> /);
  await send("\x1b[A\r", /\n42\r[^]*aria> /);
  await send("val counter = [\r", /\.\.\. /);
  await send("7]\r", /aria> /);
  await send("coun\t", /ter/);
  await send(")\x01print(\r", /\n\[7\]\r+\n[^]*aria> /);
  await send("counter.append(readln('who' + '? '))\r", /who\? /);
  await send("Ada\r", /aria> /);
  await send("println(6 * 7); while true { }\r", /\n42\r/);
  await send("\x03", /Interrupted[^]*aria> /);
  await send("func dropped() {\r", /\.\.\. /);
  await send("\x03", /aria> /);
  await send("counter\r", /\[7, Ada\][^]*aria> /);
  child.stdin.write("\x04");
  t.deepEqual(await once(child, "close"), [0, null]);
  t.true(readFileSync(history, "utf8").includes("\nprint(counter)\n"));
});

test("the history is private, bounded, and optional", (t) => {
  const path = historyPath("aria", { HOME: temporaryFolder(t) });
  const history = new History(path);
  t.deepEqual(history.load(), []);
  for (let line = 0; line <= 2 * HISTORY_SIZE; line++) history.add(String(line));
  t.deepEqual(history.load().slice(0, 2), [String(2 * HISTORY_SIZE), String(2 * HISTORY_SIZE - 1)]);
  t.is(readFileSync(path, "utf8").split("\n").length, HISTORY_SIZE + 1);
  t.is(statSync(path).mode & 0o077, 0);
  t.is(historyPath("aria", { HOME: "/home", ARIA_HISTORY: "" }), undefined);
  t.notThrows(() => new History(join(path, "not a folder")).add("1"));
});
