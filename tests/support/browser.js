/** Helpers for tests in Chromium. A test file shares one browser, whose pages can reach only this machine. */
import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import test from "ava";
import { buildSync } from "esbuild";
import { findProgram } from "../../dist/tools/conformance/processes.js";

const executable = process.env.CHROMIUM || findProgram("chromium") || findProgram("chromium-browser");
if (executable === undefined && process.env.CI) throw new Error("Chromium is required when CI is set");

/** Only there to end a hang. */
const PATIENCE_MILLISECONDS = 150_000;

export const hasChromium = executable !== undefined;

/** Declares a test that is skipped, visibly, where Chromium is not installed. */
export const testInChromium = hasChromium ? test.serial : test.serial.skip;

let browser;
const servers = [];

test.after.always(async () => {
  await (await browser)?.close();
  for (const server of servers) server.close();
});

/** Gives a new page. Its `faults` are its uncaught errors, and its attempts to reach another machine. */
export async function openPage(url, options) {
  browser ??= import("../../dist/tools/conformance/chromium.js").then((module) => module.launchChromium(executable));
  const page = Object.assign(await (await browser).newPage(options), { faults: [] });
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  page.on("pageerror", (error) => page.faults.push(error.message));
  await page.route(/^https?:\/\/(?!127\.0\.0\.1:)/, (route) => {
    page.faults.push(`a request for ${route.request().url()}`);
    return route.abort();
  });
  await page.goto(url);
  return page;
}

/** Waits until an element's text matches. */
export function waitForText(page, selector, hasText) {
  return page.locator(selector, { hasText }).first().waitFor({ state: "attached" });
}

/** Opens an empty page on a server that has `files` (content by name), which may be added to later. */
export async function openEmptyPage(files) {
  const server = createServer(({ url }, response) => {
    const name = url.slice(1);
    const content = name === "" ? "<!doctype html>" : files.get(name);
    const type = name === "" ? "text/html" : name.endsWith(".wasm") ? "application/wasm" : "text/javascript";
    response.writeHead(content === undefined ? 404 : 200, { "content-type": type }).end(content);
  });
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return openPage(`http://127.0.0.1:${server.address().port}/`);
}

/** Gives a host for `checkCase` that runs every module in one page, or else declares a skipped test. */
export function wasiHostInPage() {
  if (!hasChromium) return void test.skip("the same cases in Chromium, which is not installed", () => {});
  const entryPoints = [fileURLToPath(new URL("../../dist/tools/host/browser.js", import.meta.url))];
  const [script] = buildSync({ entryPoints, bundle: true, format: "esm", write: false }).outputFiles;
  const files = new Map([["host.js", script.text]]);
  let page;
  return async ({ args, env, input }, module) => {
    files.set("case.wasm", module);
    page ??= await openEmptyPage(files);
    return page.evaluate(
      async (job) => {
        const { runInBrowser } = await import("/host.js");
        const module = new Uint8Array(await (await fetch("/case.wasm")).arrayBuffer());
        const printed = { stdout: "", stderr: "" };
        const print = (stream, text) => (printed[stream] += text);
        const status = await runInBrowser({ ...job, module }, { eager: false, print });
        return { status, ...printed };
      },
      { args, env, input },
    );
  };
}
