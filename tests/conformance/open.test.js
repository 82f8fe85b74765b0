// Every case at -O0.
import { testCases } from "../support/conformance.js";

testCases({ mode: "open", effort: "quick", paths: "absolute" }, { underWasmtime: Boolean(process.env.CI) });
