// Cases at -O0.
import { testCases } from "../support/conformance.js";

testCases({ mode: "open", effort: "quick", paths: "absolute" }, { sample: 3, underWasmtime: Boolean(process.env.CI) });
