import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import aria from "aria-wasm/vite";
import test from "ava";
import { build, createServer } from "vite";
import { serveSite } from "../../dist/tools/playground/site.js";
import { openPage, testInChromium, waitForText } from "../support/browser.js";
import { runProcess, temporaryFolder } from "../support/index.js";

const PACKAGE = fileURLToPath(new URL("../..", import.meta.url));

const GEOMETRY = `import SCALE from units.scale;
func area(width: Float, height: Float) = width * height * SCALE;
`;
const PROJECT = {
  "package.json": '{ "type": "module" }',
  "index.html": '<!doctype html><p id="shown"></p><script type="module" src="./main.js"></script>',
  "main.js": `import { load } from "./geometry.aria";
    shown.textContent = "area " + (await load()).exports.area(3, 4);`,
  "geometry.aria": GEOMETRY,
  "units/scale.aria": "val SCALE = 1.0;\n",
};

function configure(root, options, rest) {
  return { root, configFile: false, logLevel: "silent", plugins: [aria(options)], ...rest };
}

async function startDevServer(t, root, options) {
  const server = await createServer(configure(root, options, { server: { host: "127.0.0.1", port: 0 } }));
  t.teardown(() => server.close());
  await server.listen();
  return server;
}

testInChromium("a production build works under a sub-path, with both languages and in a worker", async (t) => {
  const root = temporaryFolder(t, {
    ...PROJECT,
    "main.js": `import { load } from "./geometry.aria";
      import source from "./geometry.aria?raw";
      const worker = new Worker(new URL("./worker.js", import.meta.url));
      const greeting = new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
      shown.textContent = [(await load()).exports.area(3, 4), await greeting, source.length].join(" ");`,
    "worker.js": 'import { load } from "./greet.ari"; load({ stdout: (text) => postMessage(text.trim()) });',
    "greet.ari": 'println("hello")\n',
  });
  await build(configure(root, {}, { base: "/deep/er/", worker: { plugins: () => [aria()] } }));
  const modules = readdirSync(join(root, "dist/assets")).filter((name) => name.endsWith(".wasm"));
  t.deepEqual(modules.map((name) => name.split("-")[0]).sort(), ["geometry", "greet"]);

  const server = await serveSite(join(root, "dist"), { base: "/deep/er/" });
  t.teardown(() => server.close());
  const page = await openPage(server.url);
  await waitForText(page, "#shown", /./);
  t.is(await page.textContent("#shown"), `12 hello ${GEOMETRY.length}`);
  t.deepEqual(page.faults, []);
});

testInChromium("the dev server follows every imported source, and shows errors in the overlay", async (t) => {
  const root = temporaryFolder(t, { ...PROJECT, "units/scale.aria": "\nval SCALE = ;\n" });
  const outside = temporaryFolder(t, { "far.aria": "val FAR = 3.0;" });
  const write = (name, text) => writeFileSync(join(root, name), text);
  const server = await startDevServer(t, root, { importFolders: [outside] });
  const page = await openPage(server.resolvedUrls.local[0]);
  const showsArea = async (area) => {
    await waitForText(page, "#shown", `area ${area}`);
    t.is(await page.locator("vite-error-overlay").count(), 0);
  };

  await waitForText(page, "vite-error-overlay .frame", "val SCALE = ;");
  t.regex(await page.textContent("vite-error-overlay .file"), /\/units\/scale\.aria:2:13$/);
  write("units/scale.aria", "val SCALE = 2.0;");
  await showsArea(24);

  write("units/scale.aria", "import FAR from far; val SCALE = FAR;");
  await showsArea(36);
  writeFileSync(join(outside, "far.aria"), "val FAR = ;");
  await waitForText(page, "vite-error-overlay .file", `${outside}/far.aria:1:11`);
  writeFileSync(join(outside, "far.aria"), "val FAR = 4.0;");
  await showsArea(48);

  write("geometry.aria", GEOMETRY.replace("units.scale", "later"));
  await waitForText(page, "vite-error-overlay .message", "later");
  write("later.aria", "val SCALE = 5.0;");
  await showsArea(60);
  rmSync(join(root, "later.aria"));
  await waitForText(page, "vite-error-overlay .message", "later");
});

test.serial("the dev server compiles no file that it would not serve", async (t) => {
  const outside = temporaryFolder(t, { "private.aria": "val PRIVATE = ;" });
  const server = await startDevServer(t, temporaryFolder(t, PROJECT));
  const response = await fetch(`${server.resolvedUrls.local[0]}@fs${outside}/private.aria?import`);
  t.is(response.status, 403);
  t.false((await response.text()).includes("PRIVATE"));
});

test.serial("a compile error fails the build, with its place", async (t) => {
  const root = temporaryFolder(t, { ...PROJECT, "units/scale.aria": "val SCALE = ;\n" });
  const { message } = await t.throwsAsync(build(configure(root)));
  t.regex(message, /units\/scale\.aria:1:13/);
  t.false(existsSync(join(root, "dist")));
});

test.serial("a build for a server carries its module, and imports are typed", async (t) => {
  const root = temporaryFolder(t, {
    ...PROJECT,
    "server.js": 'export { load } from "./geometry.aria"; export { load as loadKept } from "./kept.aria";',
    "kept.aria": "",
    "kept.aria.d.ts": "// Written by hand.",
    "consumer.ts": `import { load } from "./geometry.aria";
      import { AriaError, load as loadUntyped } from "./untyped.ari";
      const { exports } = await load();
      export const area: number = exports.area(3, 4);
      // @ts-expect-error
      exports.area("three", 4);
      export const status: number = (await loadUntyped({ args: [] })).run();
      // @ts-expect-error
      await loadUntyped({ args: 1 });
      export const lineOf = (error: unknown): number => (error instanceof AriaError ? error.trace[0].line : 0);`,
  });
  await build(configure(root, { declarations: true }, { build: { ssr: "server.js" } }));
  const { load } = await import(pathToFileURL(join(root, "dist/server.js")));
  t.is((await load()).exports.area(3, 4), 12);
  t.is(readFileSync(join(root, "kept.aria.d.ts"), "utf8"), "// Written by hand.");

  mkdirSync(join(root, "node_modules"), { recursive: true });
  symlinkSync(PACKAGE, join(root, "node_modules/aria-wasm"));
  const flags = "--noEmit --strict --module preserve --target es2022 --lib es2022 --types aria-wasm/vite/client";
  const words = [join(PACKAGE, "node_modules/typescript/bin/tsc"), ...flags.split(" "), "consumer.ts"];
  t.like(await runProcess(process.execPath, words, { cwd: root }), { status: 0, stdout: "" });
});
