// The generated loader, unchanged, in a page and in a worker.
/* global Worker */
import { relative } from "node:path";
import { compileForJavaScript, renderDiagnostics } from "../../dist/tools/api/index.js";
import { importFoldersFrom } from "../../dist/tools/api/paths.js";
import { findCases, findFault } from "../../dist/tools/conformance/cases.js";
import { openEmptyPage, testInChromium } from "../support/browser.js";
import { CASES } from "../support/conformance.js";
import { recursing, SMALL_FRAMES } from "../support/recursions.js";

/** conformance/build.test.js runs every case in Chromium in CI. These are compiled again, for the loader. */
const SAMPLE = Number(process.env.ARIA_LOADER_SAMPLE ?? (process.env.CI ? 5 : 60));

/** Runs in the browser, as the command would run a program. */
async function runProgram({ args, env, input }) {
  const { load, AriaError } = await import("/loader.js");
  const result = { stdout: "", stderr: "" };
  const [stdout, stderr] = ["stdout", "stderr"].map((stream) => (text) => (result[stream] += text));
  try {
    result.status = (await load({ args, env, stdin: input, stdout, stderr })).run();
  } catch (error) {
    if (!(error instanceof AriaError)) throw error;
    stderr(error.report);
    result.status = error.status;
  }
  return result;
}

const worker = `onmessage = ({ data }) => (${runProgram})(data).catch((error) => ({ stderr: String(error), stdout: "" })).then(postMessage);`;
const files = new Map([["worker.js", worker]]);
let page;

const PLACES = {
  page: (job) => page.evaluate(runProgram, job),
  worker: (job) =>
    page.evaluate((job) => {
      const worker = (globalThis.worker ??= new Worker("/worker.js", { type: "module" }));
      worker.postMessage(job);
      return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    }, job),
};

/** Gives the report if the program does not compile. */
async function serveProgram(path, options) {
  const settings = { exports: [], effort: "quick", moduleName: "program.wasm", ...options };
  const { output, diagnostics } = await compileForJavaScript(path, settings);
  if (output === undefined) return renderDiagnostics(diagnostics, { colour: false });
  files.set("loader.js", output.loader).set("program.wasm", output.module);
  page ??= await openEmptyPage(files);
  return undefined;
}

const cases = findCases(CASES).filter(({ needs }) => needs.length === 0);
for (const testCase of cases.filter((_, index) => index % SAMPLE === 0)) {
  testInChromium(relative(CASES, testCase.path), async (t) => {
    const { path, args, env, input } = testCase;
    const report = await serveProgram(path, { importFolders: importFoldersFrom(env) });
    for (const [place, run] of Object.entries(PLACES)) {
      const result = report === undefined ? await run({ args, env, input }) : { status: 1, stdout: "", stderr: report };
      t.is(findFault(testCase, result), undefined, place);
    }
  });
}

for (const mode of process.env.CI ? ["closed", "open"] : ["closed"]) {
  testInChromium(`runaway recursion ends in "stack overflow" in a page and a worker (${mode})`, async (t) => {
    t.is(await serveProgram("main.aria", { mode, sources: { "main.aria": recursing(SMALL_FRAMES) } }), undefined);
    for (const [place, run] of Object.entries(PLACES)) {
      for (const name of Object.keys(SMALL_FRAMES)) {
        const { status, stdout, stderr } = await run({ args: [name] });
        t.deepEqual({ status, stdout }, { status: 1, stdout: "start\n" }, `${name} in a ${place}`);
        // Only the module's own report has a place, so the engine's limit was not reached.
        t.regex(stderr, /^Error: stack overflow\n.*\[main\.aria:\d+:\d+\]/, `${name} in a ${place}`);
      }
    }
  });
}
