import test from "ava";
import { buildSource, runUnderWasmtime, testWithWasmtime } from "../support/index.js";
import { expectOverflow, expectOverflows } from "../support/overflow.js";
import { SMALL_FRAMES } from "../support/recursions.js";

test("runaway recursion is reported before the engine's stack ends, whatever its frames hold", (t) =>
  expectOverflows(t, SMALL_FRAMES, "closed"));

testWithWasmtime("wasmtime's default stack takes 2,000 simple calls, and a larger one more", async (t) => {
  const source = `func depth(n) = n == 0 ? 0 : [depth(n - 1)][0] + 1;
println("start"); println(depth(Int.parse(cmdline_arguments()[0])!));`;
  const usual = await buildSource(source, { target: "wasi" });
  t.like(await runUnderWasmtime(t, usual, ["2000"]), { status: 0, stdout: "start\n2000\n" });
  expectOverflow(t, await runUnderWasmtime(t, usual, ["100000"]), "by default");
  const deep = await buildSource(source, { target: "wasi", stackSize: 2 ** 25 });
  const options = ["-W", `max-wasm-stack=${2 ** 25}`];
  t.like(await runUnderWasmtime(t, deep, ["100000"], options), { status: 0, stdout: "start\n100000\n" });
  expectOverflow(t, await runUnderWasmtime(t, deep, ["-1"], options), "with 32 MiB");
});
