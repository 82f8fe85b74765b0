/** Helpers for tests that compile and run Aria. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import test from "ava";
import { compileSource, renderDiagnostics, run } from "../../dist/tools/api/index.js";
import { ARIA_COMMAND, findWasmtime, runProcess } from "../../dist/tools/conformance/processes.js";

export { ARIA_COMMAND, runProcess };

/** The wasmtime command, or undefined. */
export const wasmtime = findWasmtime();
if (wasmtime === undefined && process.env.CI) throw new Error("wasmtime is required when CI is set");

/** Declares a test that is skipped, visibly, where wasmtime is not installed. */
export const testWithWasmtime = wasmtime === undefined ? test.skip : test;

/** Compiles as `aria run` does unless `options` say otherwise, and throws the report of any error. */
export async function buildSource(source, options = {}) {
  const { output, diagnostics } = await compileSource(source, { target: "js", effort: "quick", ...options });
  if (output === undefined) throw new Error(renderDiagnostics(diagnostics, { colour: false }));
  return output;
}

/**
 * Gives `{ status, stdout, stderr }`. `options` are those of the compiler (`mode`, `stress`, `maxMemory`, `sources`
 * and so on) together with `args`, `env`, `cwd` and `input`.
 */
export async function runSource(source, { args, env, cwd, input, ...options } = {}) {
  return run(await buildSource(source, options), { args, env, cwd, input, stackSize: options.stackSize });
}

/** A new folder that holds `files` (content by relative path), and is removed when the test ends. */
export function temporaryFolder(t, files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "aria-test-")));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs the real command in `cwd`, with its compile cache in `cwd/cache`. */
export function aria(cwd, args, { env, input } = {}) {
  const cache = { ARIA_CACHE_DIR: join(cwd, "cache") };
  return runProcess(process.execPath, [ARIA_COMMAND, ...args], { cwd, input, env: { ...cache, ...env } });
}

/** Runs a module under wasmtime, with the new folder that it is in as its only one. */
export function runUnderWasmtime(t, module, args = [], options = []) {
  const cwd = temporaryFolder(t, { "m.wasm": module });
  return runProcess(wasmtime, ["run", "-Ccache=n", "--dir=.", ...options, "m.wasm", ...args], { cwd });
}
