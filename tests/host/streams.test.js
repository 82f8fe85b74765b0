// Standard streams of `aria run`, with real pipes and signals.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { findProgram } from "../../dist/tools/conformance/processes.js";
import { ARIA_COMMAND, buildSource, runProcess, temporaryFolder } from "../support/index.js";
import { moduleRunning } from "../support/modules.js";

/** Enough writes for the host to have turned to batching long before the last. */
const MANY = 400_000;
const lines = (fd, count) => `(call $lines (i32.const ${fd}) (i32.const ${count}))`;

const testWithFullDevice = existsSync("/dev/full") ? test.serial : test.serial.skip;
const testWithPython = findProgram("python3") ? test.serial : test.serial.skip;

/** Runs a bash script in which `run` is `aria run` of the module. */
function shell(t, module, script, { wrapper = "" } = {}) {
  const cwd = temporaryFolder(t, { "m.wasm": module });
  const env = { NODE: process.execPath, ARIA: ARIA_COMMAND, NO_COLOR: "" };
  return runProcess("bash", ["-c", `set -o pipefail; run() { ${wrapper} "$NODE" "$ARIA" m.wasm; }; ${script}`], {
    cwd,
    env,
  });
}

/** Interrupts the module once it has printed `expected`, which it must do without ever ending. */
async function interruptAfter(t, module, expected) {
  const child = spawn(process.execPath, [ARIA_COMMAND, join(temporaryFolder(t, { "m.wasm": module }), "m.wasm")]);
  t.teardown(() => child.kill("SIGKILL"));
  let stdout = "";
  child.stdout.setEncoding("utf8").on("data", (text) => {
    stdout += text;
    if (stdout.length >= expected.length) child.kill("SIGINT");
  });
  const [, signal] = await once(child, "close");
  t.is(signal, "SIGINT");
  t.true(stdout === expected);
}

for (const recursive of [true, false]) {
  const where = recursive ? "on a thread" : "on the main thread";

  test.serial(`batched output appears during a busy loop ${where}, and Ctrl-C stops it`, async (t) => {
    await interruptAfter(t, moduleRunning(`${lines(1, MANY)} (loop (br 0))`, { recursive }), "line\n".repeat(MANY));
  });

  test.serial(`batched output is written before a trap ${where} is reported`, async (t) => {
    const { stdout } = await shell(
      t,
      moduleRunning(`${lines(1, MANY)} unreachable`, { recursive }),
      "run 2>&1 | uniq -c",
    );
    t.regex(stdout, new RegExp(`^ *${MANY} line\n *1 Error: [^\n]*\n$`));
  });
}

test.serial("batched output keeps its order with standard error", async (t) => {
  const module = moduleRunning(`${lines(1, MANY)} (i32.store8 (i32.const 16) (i32.const 102)) ${lines(2, 1)}`);
  t.regex((await shell(t, module, "run 2>&1 | uniq -c")).stdout, new RegExp(`^ *${MANY} line\n *1 fine\n$`));
});

test.serial("a pipe that closes late reaches the module as PIPE", async (t) => {
  t.like(await shell(t, moduleRunning(lines(1, -1)), `run | head -n ${MANY} >/dev/null`), { status: 64, stderr: "" });
});

test.serial("a failure to write the last batch is reported", async (t) => {
  // The limit, in KiB, falls within the last few hundred bytes.
  const script = `trap '' XFSZ; ulimit -f ${Math.floor((MANY * 5) / 1024)}; run >out`;
  const { status, stderr } = await shell(t, moduleRunning(lines(1, MANY)), script);
  // If the flusher happens to meet the limit first, the module hears of it and ends with FBIG.
  t.regex(`${status} ${stderr}`, /^(1 Error: cannot write to standard output: file too large\n|22 )$/);
});

test.serial("a print without a newline appears during a busy loop", async (t) => {
  await interruptAfter(t, await buildSource('print("working"); while true {}'), "working");
});

test.serial("an endless printer stops quietly when its reader does", async (t) => {
  const module = await buildSource('while true { println("y"); }');
  t.like(await shell(t, module, "run | head -n 1"), { stdout: "y\n", stderr: "" });
});

testWithFullDevice("a full disk is reported", async (t) => {
  const { status, stderr } = await shell(t, await buildSource('println("lost");'), "run >/dev/full");
  t.is(status, 1);
  t.regex(stderr, /no space left on device/i);
});

testWithPython("non-blocking pipes, late input and a slow reader lose nothing", async (t) => {
  const unblock =
    "import os, sys; os.set_blocking(0, False); os.set_blocking(1, False); os.execv(sys.argv[1], sys.argv[1:])";
  const module = await buildSource('print(readln("") * 3000000);');
  const script = "(sleep 0.4; printf a; sleep 0.1; echo b) | run | (sleep 0.8; wc -c)";
  const { status, stdout } = await shell(t, module, script, { wrapper: `python3 -c '${unblock}'` });
  t.deepEqual([status, stdout.trim()], [0, "6000000"]);
});

testWithPython("a report has colour on a terminal, unless NO_COLOR is set", async (t) => {
  const wrapper = "python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])'";
  const { stdout } = await shell(t, await buildSource('func main() { throw "no"; }'), "run; echo ---; NO_COLOR=1 run", {
    wrapper,
  });
  const [coloured, plain] = stdout.split("---");
  t.true(coloured.includes("\x1b["));
  t.true(plain.includes("Error: no") && !plain.includes("\x1b["));
});
