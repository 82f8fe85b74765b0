/** What a program does without a host's services, and how the build says so. */
import test from "ava";
import { compileSource, run } from "../dist/tools/api/index.js";
import { runModule } from "../dist/tools/host/instance.js";
import { nodeClock } from "../dist/tools/host/node/clock.js";
import { nodeFileSystem } from "../dist/tools/host/node/file-system.js";
import { memoryInput, MemoryOutput } from "../dist/tools/host/node/streams.js";
import { serviceImports } from "../dist/tools/host/services/bridge.js";
import { createWasi } from "../dist/tools/host/wasi/index.js";
import { temporaryFolder } from "./support/index.js";

const IMPORTS = `
import tz_info from aria.date.timezone;
import Path from aria.io.path;
import aria.io.file;
import Request from aria.network.request;
import Platform from aria.system.platform;
`;

const NEEDS_EVERYTHING = `${IMPORTS}
val path = Path.new("file");
println(tz_info());
println(Platform.local());
println(path.created());
println([path.copy_to(Path.new("copy")), Path.new("copy").read(), Path.new_with_current_directory().is_absolute()]);
println(Request.new("no url").get());
try { system("true"); } catch error { println(error); }
`;

const FALLBACKS = `[0, UTC]
Unknown platform
Err(path error: creation time is not available on this platform currently)
[true, content, true]
Err(network error: error sending request for url (no url))
operation failed: this host cannot start processes
`;

const FEATURES = [
  /time zone/,
  /Platform\.local/,
  /Path\.created/,
  /Path\.copy_to/,
  /working directory/,
  /Request/,
  /`system`/,
];
const env = { TZ: "IST-5:30" };

const build = (source, options) => compileSource(source, { effort: "quick", ...options });
const importedModules = (bytes) => [
  ...new Set(WebAssembly.Module.imports(new WebAssembly.Module(bytes)).map(({ module }) => module)),
];

for (const mode of ["closed", "open"]) {
  test(`${mode}: a wasi build names each feature once, imports only WASI, and falls back`, async (t) => {
    const { output, diagnostics } = await build(NEEDS_EVERYTHING, { target: "wasi", mode });
    t.is(diagnostics.length, FEATURES.length);
    for (const feature of FEATURES)
      t.true(
        diagnostics.some(({ message }) => feature.test(message)),
        String(feature),
      );
    t.deepEqual(importedModules(output), ["wasi_snapshot_preview1"]);
    t.is((await run(output, { env, cwd: temporaryFolder(t, { file: "content" }) })).stdout, FALLBACKS);
  });
}

test("a js build gives no warning, and falls back in the same way when its host refuses", async (t) => {
  const { output, diagnostics } = await build(NEEDS_EVERYTHING, { target: "js" });
  t.deepEqual(diagnostics, []);
  const [stdout, path] = [new MemoryOutput(), temporaryFolder(t, { file: "content" })];
  const streams = { stdin: memoryInput(new Uint8Array()), stdout, stderr: stdout };
  const system = {
    ...streams,
    args: [""],
    env,
    clock: nodeClock,
    preopens: [{ name: path, path, fileSystem: nodeFileSystem }],
  };
  runModule(new WebAssembly.Module(output), "test", (memory) => ({
    wasi_snapshot_preview1: createWasi(system, memory).imports,
    aria_host_1: serviceImports({}, memory),
  }));
  t.is(stdout.text(), FALLBACKS);
});

test("what a program cannot reach needs no warning and no host", async (t) => {
  const source = `${IMPORTS} println([Path.new("file").read(), Request.new("").timeout, Platform::Unknown]);`;
  t.deepEqual((await build(source, { target: "wasi" })).diagnostics, []);
  t.deepEqual(importedModules((await build(source, { target: "js" })).output), ["wasi_snapshot_preview1"]);
});
