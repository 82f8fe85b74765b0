// Cases at -O0.
import { testCases } from "../support/conformance.js";

testCases({ mode: "open", effort: "quick", paths: "absolute" }, { sample: 5, underWasmtime: Boolean(process.env.CI) });
