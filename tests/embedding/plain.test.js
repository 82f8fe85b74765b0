/** `--export` for the wasi target. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import test from "ava";
import { compileSource } from "../../dist/tools/api/index.js";
import { aria, buildSource, runProcess, temporaryFolder, testWithWasmtime, wasmtime } from "../support/index.js";

const EXAMPLE = fileURLToPath(new URL("../../examples/embedding", import.meta.url));

const hasPython = spawnSync("python3", ["-c", "import wasmtime"]).status === 0;
if (!hasPython && process.env.CI) throw new Error("Python's wasmtime package is required when CI is set");

(hasPython ? test : test.skip)("the Python example calls the exports, also after an error", async (t) => {
  const folder = temporaryFolder(t);
  const flags = ["area", "is_square", "tiles", "lattice_points"].flatMap((name) => ["--export", name]);
  t.like(await aria(folder, ["build", join(EXAMPLE, "geometry.aria"), ...flags]), { status: 0, stderr: "" });
  const result = await runProcess("python3", [join(EXAMPLE, "geometry.py"), "geometry.wasm"], { cwd: folder });
  t.like(result, { status: 0, stdout: "12.0\nTrue\nstatus 1\n317\n" });
  t.regex(result.stderr, /^Error: division by zero\n.*geometry\.aria:18/);
});

// `write` and `start` are also functions of the runtime.
const SOURCE = `
val base = [40];
if getenv("FAIL").is_Some() { throw "no start"; }
func write(n: Int) { print("wrote "); return base[0] + n; }
func start(x: Float, flip: Bool) = flip ? -x : x;
func yes() = true;
func main() { println("main"); }
`;
const built = buildSource(SOURCE, { target: "wasi", exports: ["write", "start", "yes"] });

testWithWasmtime("wasmtime invokes an export after the top level, and still runs main", async (t) => {
  const cwd = temporaryFolder(t, { "m.wasm": await built });
  const invoke = async (name, ...args) =>
    (await runProcess(wasmtime, ["run", "--invoke", name, "m.wasm", ...args], { cwd })).stdout;
  t.is(await invoke("write", "2"), "wrote 42\n");
  t.deepEqual([await invoke("start", "1.5", "2"), await invoke("start", "1.5", "0")], ["-1.5\n", "1.5\n"]);
  t.is(await invoke("yes"), "1\n");
  t.like(await runProcess(wasmtime, ["m.wasm"], { cwd }), { status: 0, stdout: "main\n" });
});

test("a module whose top level has failed refuses every later call", async (t) => {
  const { createWasi } = await import("../../dist/tools/host/wasi/index.js");
  let report = "";
  const stream = { write: (bytes) => (report += Buffer.from(bytes)) };
  const system = { args: [], env: { FAIL: "1" }, stdout: stream, stderr: stream, preopens: [] };
  const imports = { wasi_snapshot_preview1: createWasi(system, () => exports.memory).imports };
  const { exports } = (await WebAssembly.instantiate(await built, imports)).instance;
  for (const n of [1n, 2n]) t.throws(() => exports.write(n), { message: /status 1/ });
  t.regex(report, /^Error: no start\n[^]*\nError: this instance cannot be used/);
});

async function refusals(source, exports, options) {
  const { output, diagnostics } = await compileSource(source, { exports, ...options });
  const place = (span) => (span === undefined ? "" : ` at ${span.file.text.slice(span.start, span.end)}`);
  return output === undefined && diagnostics.map(({ message, span }) => message + place(span));
}

test("the build says which parameter has no plain type", async (t) => {
  const source = "func f(a, b: String, c: Int) = 1; func g(...) = 1; func memory() = 1;";
  t.deepEqual(await refusals(source, ["f", "g", "memory", "h"]), [
    "cannot export 'h': main.aria has no top-level function of that name",
    "cannot export 'f': 'a' is not annotated Int, Float or Bool at a",
    "cannot export 'f': 'b' is not annotated Int, Float or Bool at String",
    "cannot export 'g': it takes any number of arguments at g",
    "cannot export 'memory': the module has an export of its own with that name at memory",
  ]);
});

test("the build says what a result can be instead", async (t) => {
  const source = `func mixed(b: Bool) = b ? 1 : 1.5; func text() = "a"; func never() { throw 1; }
    func partial(b: Bool) { if b { return 1; } } func fine() = 1;`;
  t.deepEqual(await refusals(source, ["mixed", "text", "never", "partial", "fine"]), [
    "cannot export 'mixed': its result can be Int or Float at mixed",
    "cannot export 'text': its result is String at text",
    "cannot export 'never': it never returns at never",
    "cannot export 'partial': its result can be Int or Unit::unit at partial",
  ]);
  t.deepEqual(await refusals("func f() = 1;", ["f"], { mode: "open" }), [
    "cannot export 'f': -O0 proves nothing about its result at f",
  ]);
});
