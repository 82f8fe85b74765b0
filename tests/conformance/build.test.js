// Cases with every Binaryen pass, as `aria build` compiles them.
import { wasiHostInPage } from "../support/browser.js";
import { testCases } from "../support/conformance.js";

testCases({ mode: "closed", effort: "thorough" }, { sample: 19, underWasmtime: true, browser: wasiHostInPage() });
