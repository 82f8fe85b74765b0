import test from "ava";
import { buildSync } from "esbuild";
import { openPage, testInChromium } from "../support/browser.js";
import { buildSource } from "../support/index.js";
import { expectOverflow, expectOverflows } from "../support/overflow.js";
import { LARGE_FRAMES, recursing, SMALL_FRAMES } from "../support/recursions.js";

test.serial("runaway recursion with small frames is reported at -O0", (t) => expectOverflows(t, SMALL_FRAMES, "open"));

for (const [name, frame] of Object.entries(LARGE_FRAMES)) {
  test.serial(`runaway recursion with ${name} is reported`, (t) => expectOverflows(t, { [name]: frame }, "closed"));
}

// At -O0 the other large frames make functions that wasmtime takes up to a minute to compile.
test.serial("runaway recursion with manyParameters is reported at -O0", (t) =>
  expectOverflows(t, { manyParameters: LARGE_FRAMES.manyParameters }, "open"),
);

/** Defines `attempt`, in a page or in a worker. */
const RUNNER = `import { load } from "./dist/tools/loader/index.js";
globalThis.attempt = async ({ base64, name }) => {
  const result = { status: 0, stdout: "", stderr: "" };
  const module = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const [stdout, stderr] = ["stdout", "stderr"].map((stream) => (text) => (result[stream] += text));
  try {
    await load({ module, args: [name], stdout, stderr });
    return result;
  } catch (error) {
    return { ...result, status: error.status, stderr: error.report ?? String(error) };
  }
};
if (globalThis.document === undefined) onmessage = async ({ data }) => postMessage(await attempt(data));`;

for (const [mode, frames] of [
  ["closed", { ...SMALL_FRAMES, manyFloats: LARGE_FRAMES.manyFloats }],
  ["open", SMALL_FRAMES],
]) {
  testInChromium(`runaway recursion is reported in Chromium's pages and workers (${mode})`, async (t) => {
    const module = await buildSource(recursing(frames), { mode, exports: [] });
    const bundle = buildSync({
      stdin: { contents: RUNNER, resolveDir: "." },
      bundle: true,
      write: false,
      logLevel: "error",
    });
    const script = bundle.outputFiles[0].text;
    const page = await openPage("about:blank");
    await page.addScriptTag({ content: script });
    const inWorker = ({ script, job }) =>
      new Promise((resolve) => {
        const worker = new globalThis.Worker(URL.createObjectURL(new Blob([script])));
        worker.onmessage = ({ data }) => resolve(data, worker.terminate());
        worker.postMessage(job);
      });
    for (const name of Object.keys(frames)) {
      const job = { base64: Buffer.from(module).toString("base64"), name };
      expectOverflow(t, await page.evaluate((given) => globalThis.attempt(given), job), `${name} in a page`);
      expectOverflow(t, await page.evaluate(inWorker, { script, job }), `${name} in a worker`);
    }
  });
}
