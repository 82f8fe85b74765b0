// What `aria run` says about modules that are not right.
import test from "ava";
import { readDescription } from "../../dist/tools/host/description.js";
import { aria, temporaryFolder } from "../support/index.js";
import { assemble, moduleRunning } from "../support/modules.js";

const LINE = "(call $lines (i32.const 1) (i32.const 1))";
const OURS = { interface: 1, target: "wasi" };

const runBytes = (t, bytes) => aria(temporaryFolder(t, { "m.wasm": bytes }), ["run", "m.wasm"]);

const refusals = {
  "an empty file": ["", /is not a WebAssembly module/],
  "a text file": ["println(1);", /is not a WebAssembly module/],
  "a truncated module": [moduleRunning(LINE).subarray(0, 60), /is cut short or damaged/],
  "a module with invalid code": [assemble("(module (func (result i32)))", OURS), /is cut short or damaged \(/],
  "a module with no entry": [assemble("(module)", OURS), /is cut short or damaged/],
  "a foreign module": [assemble("(module)"), /is not a module that aria built/],
  "a module from a newer compiler": [
    moduleRunning(LINE, { interface: 2 }),
    /needs host interface 2, and this one has 1/,
  ],
  "an unknown import": [assemble('(module (import "env" "f" (func)))', OURS), /imports env\.f, which this host/],
};
for (const [name, [bytes, message]] of Object.entries(refusals)) {
  test.serial(`${name} is refused in one line`, async (t) => {
    const { status, stdout, stderr } = await runBytes(t, bytes);
    t.deepEqual([status, stdout], [1, ""]);
    t.regex(stderr, /^aria: m\.wasm [^\n]*\n$/);
    t.regex(stderr, message);
  });
}

test("a module is refused wherever it is cut", (t) => {
  const bytes = moduleRunning(LINE);
  t.like(readDescription(bytes, "m"), OURS);
  for (let length = 0; length < bytes.length; length++) {
    t.throws(() => readDescription(bytes.subarray(0, length), "m"), { name: "Failure" });
  }
});

for (const recursive of [true, false]) {
  const where = recursive ? "on a thread" : "on the main thread";

  test.serial(`a trap ${where} is one line, after the earlier output`, async (t) => {
    const { status, stdout, stderr } = await runBytes(t, moduleRunning(`${LINE} unreachable`, { recursive }));
    t.deepEqual([status, stdout], [1, "line\n"]);
    t.regex(stderr, /^Error: internal error: the module trapped \(unreachable\)[^\n]*\n$/);
  });

  test.serial(`overflow of the native stack ${where} is one line`, async (t) => {
    const result = await runBytes(t, moduleRunning("(call $start)", { recursive }));
    t.deepEqual(result, { status: 1, stdout: "", stderr: "Error: stack overflow\n" });
  });

  test.serial(`the exit status ${where} is passed on`, async (t) => {
    t.like(await runBytes(t, moduleRunning("(call $exit (i32.const 456))", { recursive })), { status: 200 });
  });
}
