/** Times a module in a page, with the engine's default flags. The time is from compiling to exit, on the wall clock. */
import { join } from "node:path";
import { buildSync } from "esbuild";
import type { Browser } from "playwright-core";
import { PACKAGE_ROOT } from "../build/assets.js";
import { launchChromium } from "../conformance/chromium.js";
import type { Sample } from "./measure.js";
import type * as page from "./page.js";

/** The name under which the page has the exports of page.ts. */
declare const benchmark: typeof page;

export class Chromium {
  private constructor(
    private readonly browser: Browser,
    private readonly script: string,
  ) {}

  static async launch(executablePath: string): Promise<Chromium> {
    const entryPoints = [join(PACKAGE_ROOT, "dist/tools/bench/page.js")];
    const [bundle] = buildSync({ entryPoints, bundle: true, globalName: "benchmark", write: false }).outputFiles;
    return new Chromium(await launchChromium(executablePath), bundle.text);
  }

  /** Each page has a process of its own, so no run inherits the optimised code of the one before. */
  async time(module: Uint8Array, args: readonly string[]): Promise<Sample> {
    const tab = await this.browser.newPage();
    try {
      await tab.addScriptTag({ content: this.script });
      return await tab.evaluate(({ bytes, args }) => benchmark.timeModule(bytes, args), { bytes: [...module], args });
    } finally {
      await tab.close();
    }
  }

  close(): Promise<void> {
    return this.browser.close();
  }
}
