// The static build of the playground and the canvas example, served from a sub-path. The tests share one page.
/* global document */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "ava";
import { run } from "../../dist/tools/api/index.js";
import { buildSite, serveSite } from "../../dist/tools/playground/site.js";
import { KEPT_LINES } from "../../dist/tools/playground/transcript.js";
import { hasChromium, openPage, testInChromium, waitForText } from "../support/browser.js";
import { temporaryFolder } from "../support/index.js";

let folder, server, page;

test.before(async () => {
  if (!hasChromium) return;
  folder = mkdtempSync(join(tmpdir(), "aria-site-"));
  await buildSite(folder);
  server = await serveSite(folder, { base: "/some/where/" });
  page = await openPage(server.url);
});

test.after.always(async () => {
  await server?.close();
  if (folder !== undefined) rmSync(folder, { recursive: true });
});

test.afterEach((t) => t.deepEqual(page?.faults.splice(0) ?? [], []));

async function write(source) {
  await page.click("#editor .cm-content");
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(source);
}

async function runToEnd(source) {
  if (source !== undefined) await write(source);
  await page.click("#run");
  await page.waitForSelector("#stop:disabled");
  return { status: await page.textContent("#status"), output: await page.textContent("#output") };
}

const sourceIn = async (tab) => (await tab.locator("#editor .cm-line").allTextContents()).join("\n");

testInChromium("the first example is highlighted and runs, and its module can be read and saved", async (t) => {
  t.is(await page.locator("#editor .syntax-keyword").first().textContent(), "import");
  t.is(await page.locator("#editor .syntax-string").first().textContent(), '"Mercury"');
  const { status, output } = await runToEnd();
  t.is(status, "Finished");
  t.true(output.endsWith("fib(32) = 2178309\n"));

  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  const module = readFileSync(await download.path());
  t.is(download.suggestedFilename(), "main.wasm");
  t.is((await run(module)).stdout, output);
  const size = (module.length / 1000).toFixed(1);
  t.regex(await page.textContent("#figures"), new RegExp(`^Module ${size} kBCompile [\\d.]+ m?sRun [\\d.]+ m?s$`));

  await page.click("#wat-tab");
  await waitForText(page, "#wat", "(func $");
  await page.click("#output-tab");
});

testInChromium("output is text, whatever it looks like", async (t) => {
  const markup = "<b>bold</b> &amp; <img src=x>";
  const { status, output } = await runToEnd(`func main() { println("${markup}"); throw "<i>oops</i>"; }`);
  t.is(status, "Exited with status 1");
  t.true(output.startsWith(`${markup}\nError: <i>oops</i>\n`));
  t.is(await page.locator("#output :not(span)").count(), 0);
});

testInChromium("a compile error is shown in its place, until it is mended", async (t) => {
  const { status, output } = await runToEnd("val a = 1;\nval b = * 2;");
  t.is(status, "Did not compile");
  t.regex(output, /main\.aria:2:9/);
  t.true(await page.isDisabled("#download"));
  await waitForText(page, "#problems", "main.aria:2:9");
  t.deepEqual(await page.locator(".cm-lintRange-error").allTextContents(), ["*"]);
  await write("val a = 1;");
  await page.waitForSelector("#problems:empty", { state: "attached" });
  t.is(await page.locator(".cm-lintRange").count(), 0);
});

testInChromium("what `aria check` finds is shown without a run, and leads to its place", async (t) => {
  await page.selectOption("#example", "Finding mistakes");
  await page.click("#problems-tab");
  await page.locator(".problem", { hasText: "did you mean 'area'?" }).click();
  t.deepEqual(await page.locator(".cm-lintRange").allTextContents(), ["aera"]);
  t.is(await page.evaluate(() => document.getSelection().toString()), "aera");
  t.is(await page.textContent("#status"), "Ready");
});

testInChromium("Stop ends a silent loop, whose output so far is shown", async (t) => {
  await write('print("no line end"); while true {}');
  await page.keyboard.press("ControlOrMeta+Enter");
  await waitForText(page, "#output", "no line end");
  t.is(await page.textContent("#status"), "Running…");
  await page.click("#stop");
  t.is(await page.textContent("#status"), "Stopped");
});

testInChromium("a flood leaves the page working, and keeps its end", async (t) => {
  await write('val n = 0; while true { println("line " + prettyprint(n)); n += 1; }');
  await page.click("#run");
  await waitForText(page, "#output", /line \d{6}/);
  await page.click("#stop");
  const [note, ...lines] = (await page.textContent("#output")).trimEnd().split("\n");
  t.is(note, "Earlier output is not shown.");
  t.true(lines.length <= KEPT_LINES);
  const numbers = lines.filter((line) => /^line \d+$/.test(line)).map((line) => Number(line.slice(5)));
  t.is(numbers.at(-1) - numbers[0], numbers.length - 1);
});

testInChromium("runaway recursion is a stack overflow with a place", async (t) => {
  const { status, output } = await runToEnd("func down(n) = down(n + 1) + 1;\nprintln(down(0));");
  t.is(status, "Exited with status 1");
  t.regex(output, /^Error: stack overflow\n.*main\.aria:1:/);
});

testInChromium("a program gets its arguments and input, and a link carries them with the source", async (t) => {
  const source = 'println(cmdline_arguments()[1] + readln("") + " é🙂");';
  await page.click("#input-tab");
  await page.fill("#arguments", 'one "two three"');
  await page.fill("#input", "four\n");
  t.is((await runToEnd(source)).output, "two threefour é🙂\n");

  await page.click("#share");
  await page.waitForURL(/#program=/);
  const other = await openPage(page.url());
  await waitForText(other, "#editor", "cmdline_arguments");
  t.is(await sourceIn(other), source);
  t.is(await other.inputValue("#arguments"), 'one "two three"');
  t.is(await other.inputValue("#input"), "four\n");
  t.is(await other.textContent("#status"), "Ready");
  await other.close();

  await page.goto(page.url().slice(0, -10));
  await waitForText(page, "#status", "the link is damaged");
  t.is(await sourceIn(page), source);
});

testInChromium("the examples of both languages run", async (t) => {
  for (const language of ["aria", "ari"]) {
    await page.selectOption("#language", language);
    const titles = await page.locator("#example option:not([hidden])").allTextContents();
    for (const title of process.env.CI ? titles : titles.slice(-1)) {
      await page.selectOption("#example", title);
      const { status, output } = await runToEnd();
      t.is(status, title === "Finding mistakes" ? "Exited with status 1" : "Finished", `${title}: ${output}`);
    }
  }
  t.regex(await page.textContent("#output"), /^46 primes up to 200/);
  t.is(await page.locator("#editor .syntax-keyword").first().textContent(), "let");
});

testInChromium("a narrow window shows every control, and a reload keeps the source", async (t) => {
  await write("println(1)");
  await page.setViewportSize({ width: 360, height: 640 });
  await page.reload();
  t.is(await sourceIn(page), "println(1)");
  t.is(await page.inputValue("#language"), "ari");
  for (const control of await page.locator("header :is(button, select, a), [role=tab], footer").all()) {
    const { x, y, width, height } = await control.boundingBox();
    t.true(x >= 0 && x + width <= 360 && y + height <= 640, await control.textContent());
  }
  await page.goto("about:blank");
});

testInChromium("the canvas page draws a flock that moves", async (t) => {
  const flock = await openPage(`${server.url}canvas/`, { reducedMotion: "reduce" });
  const paintedPixels = () =>
    flock.$eval("canvas", (canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((alpha, at) => at % 4 === 3 && alpha > 0).length;
    });
  await waitForText(flock, "#pause", "Play");
  const many = await paintedPixels();
  await flock.fill("#count", "10");
  const few = await paintedPixels();
  t.true(few > 0 && many > 10 * few, `${many} and ${few} pixels`);

  const still = await flock.$eval("canvas", (canvas) => canvas.toDataURL());
  await flock.click("#pause");
  await flock.hover("canvas");
  await flock.waitForFunction((still) => document.querySelector("canvas").toDataURL() !== still, still);
  t.deepEqual(flock.faults, []);
  await flock.close();
});

test.serial("the build does not empty a folder of other files", async (t) => {
  const own = temporaryFolder(t, { "notes.txt": "mine" });
  await t.throwsAsync(buildSite(own), { message: /^refusing to replace/ });
  t.is(readFileSync(join(own, "notes.txt"), "utf8"), "mine");
});
