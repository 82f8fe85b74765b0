import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import test from "ava";
import { findCases } from "../../dist/tools/conformance/cases.js";
import { checkCase } from "../../dist/tools/conformance/check.js";
import { wasmtime } from "./index.js";

export const CASES = fileURLToPath(new URL("../cases", import.meta.url));
/** Only there to end a hang. */
const SECONDS = 150;

process.env.ARIA_DEBUG ??= "1";

/**
 * Declares a test for each case, compiled with the options `build`. With `sample: n`, only every nth case is taken,
 * and in CI every `ciSample`th. `browser` is one more host for the same modules.
 */
export function testCases(build, { sample = 1, ciSample = 1, underWasmtime = false, browser } = {}) {
  if (underWasmtime && wasmtime === undefined)
    test.skip("the same cases under wasmtime, which is not installed", () => {});
  const options = { build, seconds: SECONDS, browser, wasmtime: underWasmtime ? wasmtime : undefined };
  for (const [index, testCase] of findCases(CASES).entries()) {
    if (index % (process.env.CI ? ciSample : sample) !== 0) continue;
    test.serial(relative(CASES, testCase.path), async (t) => {
      const fault = await checkCase(testCase, options);
      t.true(fault === undefined, fault);
    });
  }
}
