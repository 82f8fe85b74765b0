import { join } from "node:path";
import test from "ava";
import { compileFile, compileSource, loadToolchain, run } from "aria-wasm";
import { CompilerClient } from "../../dist/tools/api/compiler-client.js";
import { buildSource, temporaryFolder } from "../support/index.js";

test("a file is compiled and run with arguments, input, environment and folder", async (t) => {
  const cwd = temporaryFolder(t, {
    "data.txt": "file",
    "p.aria": `import aria.io.file; import Path from aria.io.path; import word from words;
      println([word, cmdline_arguments()[0], readln(""), getenv("KEY")!, Path.new("data.txt").read()].join(" "));`,
  });
  const sources = { [join(cwd, "words.aria")]: 'val word = "overlay";' };
  const { output } = await compileFile(join(cwd, "p.aria"), { sources, effort: "quick" });
  const result = await run(output, { args: ["argument"], input: "input\n", env: { KEY: "variable" }, cwd });
  t.deepEqual(result, { status: 0, stdout: "overlay argument input variable file\n", stderr: "" });
});

test("errors in a program are data", async (t) => {
  const { output, diagnostics } = await compileSource("1 + ;");
  t.true(output === undefined);
  t.like(diagnostics[0], { severity: "error", span: { start: 4 } });
});

test("a signal stops a busy program", async (t) => {
  const module = await buildSource("while true {}");
  await t.throwsAsync(run(module, { signal: AbortSignal.timeout(100) }), { name: "TimeoutError", any: true });
});

test("what is no module is refused", async (t) => {
  await t.throwsAsync(run(Uint8Array.of(1, 2, 3)), { message: /not a WebAssembly module/ });
});

test("an exception in the compiler becomes a diagnostic of one line, and the next job works", async (t) => {
  const compiler = new CompilerClient();
  const broken = await compiler.perform({ product: "wasm", settings: { entry: null } });
  t.regex(broken.diagnostics[0].message, /^internal compiler error \([^\n]*$/);
  const sources = new Map([["/p.aria", Buffer.from("println(1);")]]);
  t.regex((await compiler.perform({ product: "ast", settings: { entry: "/p.aria" }, sources })).output, /println/);
  await compiler.close();
});

test("the compiler alone works on files in memory", async (t) => {
  const { compile } = await import("aria-wasm/compiler");
  const files = { read: (path) => (path === "/p.aria" ? "println(1 + 1);" : undefined) };
  const { output } = compile({ entry: "/p.aria", files, effort: "quick" }, loadToolchain());
  t.like(await run(output), { stdout: "2\n" });
});
