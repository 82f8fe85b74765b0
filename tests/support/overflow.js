import { run } from "../../dist/tools/api/index.js";
import { buildSource, runProcess, temporaryFolder, wasmtime } from "./index.js";
import { recursing } from "./recursions.js";

/** Only the module's own check can name a place. An engine's would not. */
export function expectOverflow(t, { status, stdout, stderr }, where) {
  t.deepEqual([status, stdout], [1, "start\n"], `${where}: ${stderr.slice(0, 300)}`);
  t.regex(stderr, /^Error: stack overflow\n.*main\.aria:\d+:\d+/, where);
}

/** Runs each recursion under wasmtime with its default stack, if it is installed, and under Node. */
export async function expectOverflows(t, frames, mode) {
  const module = await buildSource(recursing(frames), { mode, target: "wasi", effort: "thorough" });
  const cwd = temporaryFolder(t, { "m.wasm": module });
  if (wasmtime !== undefined) await runProcess(wasmtime, ["compile", "m.wasm", "-o", "m.cwasm"], { cwd });
  for (const name of Object.keys(frames)) {
    expectOverflow(t, await run(module, { args: [name], stackSize: 2 ** 22 }), `${name} under Node`);
    if (wasmtime === undefined) continue;
    const words = ["run", "--allow-precompiled", "m.cwasm", name];
    expectOverflow(t, await runProcess(wasmtime, words, { cwd }), `${name} under wasmtime`);
  }
}
