// Every case with type inference, as `aria run` compiles it.
import { testCases } from "../support/conformance.js";

testCases({ mode: "closed", effort: "quick", paths: "absolute" }, { underWasmtime: true });
