/** Runs in the browser. */
import { runInBrowser } from "../host/browser.js";
import type { Sample } from "./measure.js";

export async function timeModule(bytes: readonly number[], args: readonly string[]): Promise<Sample> {
  const printed = { stdout: "", stderr: "" };
  const start = performance.now();
  const status = await runInBrowser(
    { module: Uint8Array.from(bytes), args },
    { eager: false, print: (stream, text) => (printed[stream] += text) },
  );
  if (status !== 0) throw new Error(printed.stderr);
  return { seconds: (performance.now() - start) / 1000, stdout: printed.stdout };
}
